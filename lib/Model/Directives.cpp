#include "Directives.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

static StringRef takeWord(StringRef &Text) {
  Text = Text.ltrim();
  StringRef Word =
      Text.take_while([](char C) { return isAlnum(C) || C == '_'; });
  Text = Text.drop_front(Word.size());
  return Word;
}

static std::optional<Directive> parseDirective(StringRef Text) {
  Text = Text.trim();
  if (!Text.consume_front("#"))
    return std::nullopt;
  Directive D;
  D.Keyword = takeWord(Text);
  D.Name = takeWord(Text);
  D.FunctionLike = D.Keyword == "define" && Text.starts_with("(");
  D.Rest = Text.trim();
  return D;
}

/// The length of the comment or literal that \p Text starts with, or 0.
static size_t opaqueLength(StringRef Text) {
  if (Text.starts_with("/*"))
    return std::min(Text.find("*/", 2), Text.size() - 2) + 2;
  bool Comment = Text.starts_with("//");
  if (!Comment && Text[0] != '"' && Text[0] != '\'')
    return 0;
  for (size_t I = 1; I < Text.size(); ++I) {
    if (Text[I] == '\\' && (!Comment || Text.substr(I + 1).starts_with("\n")))
      ++I;
    else if (Text[I] == '\n')
      return I;
    else if (!Comment && Text[I] == Text[0])
      return I + 1;
  }
  return Text.size();
}

static std::optional<Directive> commentedDirective(StringRef Comment) {
  if (Comment.contains('\n'))
    return std::nullopt;
  StringRef Body = Comment.ltrim("/*");
  Body.consume_back("*/");
  auto D = parseDirective(Body.split("/*").first.split("//").first);
  if (!D || !D->sets())
    return std::nullopt;
  D->Commented = true;
  return D;
}

std::vector<Directive> findDirectives(StringRef Text) {
  std::vector<Directive> Found;
  unsigned Line = 1;
  for (size_t At = 0; At < Text.size(); ++At, ++Line) {
    std::string Code;
    size_t Begin = StringRef::npos, End = 0;
    unsigned FirstLine = Line;
    while (At < Text.size() && Text[At] != '\n') {
      StringRef Rest = Text.drop_front(At);
      StringRef Piece = Rest.take_front(
          Rest.starts_with("\\\n") ? 2
                                   : std::max<size_t>(1, opaqueLength(Rest)));
      if (Piece.size() > 1 && Piece[0] == '/') {
        Code += ' ';
        if (auto D = commentedDirective(Piece); D && Begin == StringRef::npos) {
          D->Begin = D->End = At;
          D->Line = Line;
          Found.push_back(*D);
        }
      } else if (Piece != "\\\n") {
        Code += Piece;
        if (!isSpace(Piece[0])) {
          if (Begin == StringRef::npos)
            std::tie(Begin, FirstLine) = std::pair(At, Line);
          End = At + Piece.size();
        }
      }
      At += Piece.size();
      Line += Piece.count('\n');
    }
    if (auto D = parseDirective(Code)) {
      std::tie(D->Begin, D->End, D->Line) = std::tuple(Begin, End, FirstLine);
      Found.push_back(*D);
    }
  }
  return Found;
}

void blank(std::string &Text, const Directive &D) {
  std::replace_if(
      Text.begin() + D.Begin, Text.begin() + D.End,
      [](char C) { return C != '\n'; }, ' ');
}

} // namespace reconfigure
