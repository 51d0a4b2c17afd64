//===- Lexicon.cpp - Clang's raw lexer, over whole files ------------------===//

#include "reconfigure/Regions/Lexicon.h"
#include "clang/Basic/CharInfo.h"
#include "clang/Lex/Lexer.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/ConvertUTF.h"
#include "llvm/Support/xxhash.h"

using namespace clang;

namespace reconfigure {

Lexicon::Lexicon() {
  intern("");
#define WORD(Name, Spelling) intern(Spelling);
#include "reconfigure/Regions/Words.def"
}

Word Lexicon::intern(llvm::StringRef Spelling) {
  auto [It, New] = Words.try_emplace(Spelling, Spellings.size());
  if (New)
    Spellings.push_back(It->getKey());
  return It->second;
}

Word SourceFile::testedAbsent(const Directive &D) const {
  llvm::SmallVector<Word, 6> Rest;
  for (uint32_t I = D.First + 2; I < D.End; ++I)
    if (Tokens[I].Text != word::LParen && Tokens[I].Text != word::RParen)
      Rest.push_back(Tokens[I].Text);
  if (name(D) == word::Ifndef && !Rest.empty())
    return Rest[0];
  if (name(D) == word::If && Rest.size() == 3 && Rest[0] == word::Bang &&
      Rest[1] == word::Defined)
    return Rest[2];
  return word::None;
}

static std::string normalize(llvm::StringRef Text) {
  Text.consume_front("\xEF\xBB\xBF");
  std::string Result;
  Result.reserve(Text.size());
  for (size_t Return; (Return = Text.find('\r')) != llvm::StringRef::npos;) {
    Result.append(Text.take_front(Return)).push_back('\n');
    Text = Text.drop_front(Return + 1);
    Text.consume_front("\n");
  }
  return Result.append(Text);
}

static TokenKind kindOf(tok::TokenKind Kind) {
  if (Kind == tok::raw_identifier)
    return TokenKind::Identifier;
  if (Kind == tok::numeric_constant)
    return TokenKind::Number;
  if (tok::isStringLiteral(Kind))
    return TokenKind::String;
  if (tok::isLiteral(Kind))
    return TokenKind::Character;
  return tok::getPunctuatorSpelling(Kind) ? TokenKind::Punctuation
                                          : TokenKind::Unknown;
}

/// Clang skips these, but not in its raw lexer.
static bool isUnicodeBlank(llvm::StringRef Spelling) {
  llvm::UTF32 C = 0;
  const llvm::UTF8 *Begin = Spelling.bytes_begin();
  if (Spelling.consume_front_insensitive("\\u")
          ? Spelling.getAsInteger(16, C)
          : llvm::convertUTF8Sequence(&Begin, Spelling.bytes_end(), &C,
                                      llvm::strictConversion) !=
                llvm::conversionOK)
    return false;
  return (C >= 0x2000 && C <= 0x200A) ||
         llvm::is_contained({0x85U, 0xA0U, 0x1680U, 0x180EU, 0x2028U, 0x2029U,
                             0x202FU, 0x205FU, 0x3000U},
                            C);
}

/// Without line splices and trigraphs.
static std::string clean(llvm::StringRef Spelling,
                         const LangOptions &Language) {
  std::string Result;
  for (const char *P = Spelling.begin(); P < Spelling.end();) {
    auto [Character, Size] = Lexer::getCharAndSizeNoWarn(P, Language);
    Result += Character;
    P += Size;
  }
  return Result;
}

/// The end of the logical line on which only blanks and comments follow.
static uint32_t endOfLine(llvm::StringRef Text, size_t At) {
  bool InLineComment = false;
  for (; At < Text.size(); ++At) {
    llvm::StringRef Rest = Text.drop_front(At);
    if (Rest[0] == '\n' && !Text.take_front(At).rtrim(" \t").ends_with("\\"))
      break;
    InLineComment |= Rest.starts_with("//");
    if (!InLineComment && Rest.starts_with("/*"))
      At = std::min(Text.find("*/", At + 2), Text.size() - 2) + 1;
  }
  return At;
}

static void findDirectives(SourceFile &File) {
  std::vector<uint32_t> Open;
  for (uint32_t I = 0, N = File.Tokens.size(); I < N; ++I) {
    if (!File.Tokens[I].StartsLine || File.Tokens[I].Text != word::Hash)
      continue;
    uint32_t End = I + 1, Index = File.Directives.size();
    while (End < N && !File.Tokens[End].StartsLine)
      ++End;
    File.Directives.push_back(
        {I, End, endOfLine(File.Text, File.Tokens[End - 1].End)});
    Word Name = File.name(File.Directives.back());
    if (Name >= word::If && Name <= word::Ifndef) {
      Open.push_back(Index);
    } else if (Name >= word::Elif && Name <= word::Endif && !Open.empty()) {
      File.Directives[Open.back()].NextBranch = Index;
      Open.back() = Index;
      if (Name == word::Endif)
        Open.pop_back();
    }
    I = End - 1;
  }
  if (File.Directives.empty())
    return;
  const auto &First = File.Directives.front(), &Last = File.Directives.back();
  if (First.First == 0 && First.NextBranch == File.Directives.size() - 1 &&
      Last.End == File.Tokens.size() && File.name(Last) == word::Endif)
    File.Guard = File.testedAbsent(First);
}

void Lexicon::lex(SourceFile &File, const LangOptions &Language) {
  const char *Text = File.Text.c_str();
  Lexer Raw(SourceLocation(), Language, Text, Text, Text + File.Text.size());
  uint32_t Line = 1;
  size_t LineStart = 0, NextBreak = File.Text.find('\n');
  bool StartsLine = false, AfterSpace = false;
  for (clang::Token T;;) {
    Raw.LexFromRawLexer(T);
    if (T.is(tok::eof) || File.Tokens.size() > SourceFile::MaxTokens)
      break;
    auto End = uint32_t(Raw.getBufferLocation() - Text),
         Begin = End - T.getLength();
    for (; NextBreak < Begin;
         NextBreak = File.Text.find('\n', LineStart), ++Line)
      LineStart = NextBreak + 1;
    llvm::StringRef Spelling(Text + Begin, T.getLength());
    TokenKind Kind = kindOf(T.getKind());
    StartsLine |= T.isAtStartOfLine();
    AfterSpace |= T.hasLeadingSpace() || StartsLine;
    if (Kind == TokenKind::Unknown && isUnicodeBlank(Spelling)) {
      // GCC would refuse the output, in every configuration.
      std::fill_n(File.Text.begin() + Begin, Spelling.size(), ' ');
      AfterSpace = true;
      continue;
    }
    bool Foreign = Kind != TokenKind::String && Kind != TokenKind::Character &&
                   (T.hasUCN() || !llvm::isASCII(Spelling) ||
                    (Kind == TokenKind::Unknown && Spelling.starts_with("\\")));
    // A digraph is the token that it stands for.
    Word W = Kind == TokenKind::Punctuation
                 ? intern(tok::getPunctuatorSpelling(T.getKind()))
             : T.needsCleaning() ? intern(clean(Spelling, Language))
                                 : intern(Spelling);
    File.Tokens.push_back(
        {W, Begin, End, Line,
         uint16_t(std::min<size_t>(Begin - LineStart + 1, UINT16_MAX)), Kind,
         std::exchange(StartsLine, false), std::exchange(AfterSpace, false),
         Foreign});
  }
}

const SourceFile &Lexicon::read(llvm::StringRef Text,
                                const LangOptions &Language) {
  llvm::XXH128_hash_t Hash =
      llvm::xxh3_128bits(llvm::arrayRefFromStringRef(Text));
  uint64_t Key[] = {Hash.low64, Hash.high64,
                    uint64_t(Language.LangStd) << 8 | Language.Trigraphs << 3 |
                        Language.Digraphs << 2 | Language.DollarIdents << 1 |
                        Language.LineComment};
  std::unique_ptr<SourceFile> &File =
      Files[llvm::StringRef(reinterpret_cast<const char *>(Key), sizeof Key)];
  if (!File) {
    File = std::make_unique<SourceFile>();
    File->Text = normalize(Text);
    File->Digest = Hash.low64;
    Bytes += Text.size();
    lex(*File, Language);
    findDirectives(*File);
  }
  return *File;
}

std::optional<RawToken> Lexicon::single(llvm::StringRef Text,
                                        const LangOptions &Language) {
  if (!Text.empty() &&
      llvm::all_of(Text, [](char C) { return isAsciiIdentifierContinue(C); }))
    return RawToken{intern(Text),
                    0,
                    0,
                    0,
                    0,
                    isDigit(Text[0]) ? TokenKind::Number
                                     : TokenKind::Identifier};
  SourceFile File;
  File.Text = Text;
  lex(File, Language);
  if (File.Tokens.size() != 1 || File.Tokens[0].End != Text.size() ||
      File.Tokens[0].Kind == TokenKind::Unknown)
    return std::nullopt;
  return File.Tokens[0];
}

} // namespace reconfigure
