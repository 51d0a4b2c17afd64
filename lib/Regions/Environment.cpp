//===- Environment.cpp - An idle Clang preprocessor, asked for facts ------===//

#include "Environment.h"
#include "Sides.h"
#include "clang/Basic/TargetInfo.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Lex/HeaderSearch.h"
#include "clang/Lex/LiteralSupport.h"
#include "clang/Lex/Preprocessor.h"
#include "llvm/Support/Path.h"
#include <deque>

using namespace clang;

namespace reconfigure {
namespace {

struct FoundHeader : Header {
  OptionalFileEntryRef File;
  /// The search folder that held it; #include_next goes on from there.
  ConstSearchDirIterator Folder = nullptr;
};

class ErrorList : public DiagnosticConsumer {
public:
  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    if (Level >= DiagnosticsEngine::Error)
      Info.FormatDiagnostic(Errors.emplace_back());
  }
  std::vector<llvm::SmallString<0>> Errors;
};

/// Whether a header of Clang's is in C that GCC can read too.
bool isPortableHeader(llvm::StringRef Name) {
  return Name.ltrim('_').starts_with("std") ||
         llvm::is_contained(
             {"float.h", "inttypes.h", "iso646.h", "limits.h", "varargs.h"},
             Name);
}

class ClangEnvironment : public Environment {
public:
  ClangEnvironment(const Compiler &Unit, Lexicon &Words)
      : Words(Words), GCC(gccOf(Unit.command())),
        Clang(Unit.instance(Messages)) {}

  llvm::Error start(llvm::StringRef Path, llvm::StringRef Name) {
    if (!Clang->createTarget())
      return llvm::createStringError(Path + ": Clang does not know the target");
    auto File = Clang->getFileManager().getFileRef(Name);
    if (!File)
      return llvm::createStringError(Path + ": " +
                                     llvm::toString(File.takeError()));
    Clang->setSourceManager(
        new SourceManager(Clang->getDiagnostics(), Clang->getFileManager()));
    Clang->createPreprocessor(TU_Complete);
    PP = &Clang->getPreprocessor();
    PP->getBuiltinInfo().initializeBuiltins(PP->getIdentifierTable(),
                                            language());
    Predefines.Name = "<built-in>";
    Predefines.Source = &Words.read(PP->getPredefines(), language());
    PP->setPredefines("");
    Clang->getSourceManager().setMainFileID(buffer(""));
    PP->EnterMainSourceFile();
    Main.Name = Name;
    Main.File = *File;
    // The search expects an entry for each file that includes another.
    PP->getHeaderSearchInfo().getFileInfo(*File);
    Main.Identity = &File->getFileEntry();
    return read(Main);
  }

  const LangOptions &language() const override { return Clang->getLangOpts(); }
  const Header &mainFile() const override { return Main; }
  const Header &predefines() const override { return Predefines; }
  bool partsSides(llvm::StringRef Marker) const override {
    return Marker == SidesPart;
  }
  std::vector<llvm::StringRef> sidedMacros() const override {
    return reconfigure::sidedMacros(Predefines.Source->Text);
  }
  const GCCTraits *gcc() const override { return GCC; }
  bool hasBoolKeywords() const override { return language().C23; }
  bool dropsLoneComma() const override {
    return !language().C99 || language().GNUMode;
  }

  const Header *find(llvm::StringRef Name, bool Angled, const Header &Includer,
                     bool Next) override {
    const auto &From = static_cast<const FoundHeader &>(Includer);
    ConstSearchDirIterator Start = Next ? From.Folder : nullptr;
    if (Start)
      ++Start;
    // A forced include is looked for in the working directory.
    llvm::SmallVector<std::pair<OptionalFileEntryRef, DirectoryEntryRef>, 1>
        Includers;
    if (auto Folder =
            From.File ? From.File->getDir()
                      : Clang->getFileManager().getOptionalDirectoryRef(".");
        Folder && !Start)
      Includers.push_back({From.File ? From.File : Main.File, *Folder});
    FoundHeader Found;
    HeaderSearch &Search = PP->getHeaderSearchInfo();
    Found.File = Search.LookupFile(Name, SourceLocation(), Angled, Start,
                                   &Found.Folder, Includers, nullptr, nullptr,
                                   nullptr, nullptr, nullptr, nullptr);
    if (!Found.File)
      return nullptr;
    Found.Name = Found.File->getName();
    Found.Identity = &Found.File->getFileEntry();
    Found.System = Search.getFileInfo(*Found.File).DirInfo != SrcMgr::C_User;
    Found.OnClangSide = GCC && isOnClangSide(*PP, *Found.File, *GCC);
    llvm::StringRef Last = llvm::sys::path::filename(Found.Name);
    // GCC reads stdc-predef.h before anything else.
    Found.CompilersOwn = Found.System && (isClangHeader(*PP, *Found.File)
                                              ? !isPortableHeader(Last)
                                              : Last == "stdc-predef.h");
    return &Headers.emplace_back(std::move(Found));
  }

  llvm::Error read(const Header &Wanted) override {
    auto &File =
        const_cast<FoundHeader &>(static_cast<const FoundHeader &>(Wanted));
    const SourceFile *&Source = Sources[File.Identity];
    if (!Source) {
      auto Buffer = Clang->getFileManager().getBufferForFile(*File.File);
      if (!Buffer)
        return llvm::createStringError("cannot read '" + File.Name +
                                       "': " + Buffer.getError().message());
      if (const char *Encoding =
              SrcMgr::ContentCache::getInvalidBOM((*Buffer)->getBuffer()))
        return llvm::createStringError("'" + File.Name + "' is encoded as " +
                                       Encoding + "; save it as UTF-8");
      Source = &Words.read((*Buffer)->getBuffer(), language());
    }
    File.Source = Source;
    return llvm::Error::success();
  }

  llvm::StringRef bytes(const Header &File) override {
    auto Buffer = Clang->getSourceManager().getMemoryBufferForFileOrNone(
        *static_cast<const FoundHeader &>(File).File);
    return Buffer ? Buffer->getBuffer() : "";
  }

  bool isBuiltin(llvm::StringRef Name) override {
    return PP->isMacroDefined(Name);
  }

  std::optional<std::string> ask(llvm::StringRef Text) override {
    auto [It, New] = Answers.try_emplace(Text);
    if (New) {
      clang::Token Answer = firstToken(Text);
      if (Messages.Errors.empty() && Answer.isLiteral())
        It->second = PP->getSpelling(Answer);
    }
    return It->second;
  }

  llvm::StringRef lexicalError(llvm::StringRef Spelling) override {
    auto [It, New] = LexicalErrors.try_emplace(Spelling);
    if (New) {
      firstToken(Spelling);
      if (!Messages.Errors.empty())
        It->second = Messages.Errors.front().str();
    }
    return It->second;
  }

  std::string fileLiteral(llvm::StringRef Name) override {
    llvm::SmallString<256> Path(Name);
    Preprocessor::processPathForFileMacro(Path, language(), Clang->getTarget());
    return '"' + Lexer::Stringify(Path.str()) + '"';
  }

  std::optional<Literal> literal(llvm::StringRef Text) override {

    if (int64_t Value; Text.size() < 10 &&
                       (Text[0] != '0' || Text.size() == 1) &&
                       !Text.getAsInteger(10, Value))
      return Literal{Value, false};
    if (Text.ends_with("'"))
      return character(Text);
    NumericLiteralParser Number(Text, scratch(Text), PP->getSourceManager(),
                                language(), Clang->getTarget(),
                                PP->getDiagnostics());
    llvm::APInt Value(64, 0);
    if (Number.hadError || !Number.isIntegerLiteral() || Number.isImaginary ||
        Number.GetIntegerValue(Value))
      return std::nullopt;
    return Literal{Value.getSExtValue(),
                   Number.isUnsigned || Value.isNegative()};
  }

private:
  FileID buffer(llvm::StringRef Text) {
    return Clang->getSourceManager().createFileID(
        llvm::MemoryBuffer::getMemBufferCopy(Text));
  }

  /// Leaves only its own errors in Messages.
  clang::Token firstToken(llvm::StringRef Text) {
    Messages.Errors.clear();
    PP->EnterSourceFile(buffer(Text.str() + " ;"), nullptr, SourceLocation());
    clang::Token First;
    PP->Lex(First);
    return First;
  }

  /// A place with \p Text at it, for a diagnostic to point into.
  SourceLocation scratch(llvm::StringRef Text) {
    clang::Token Holder;
    Holder.startToken();
    PP->CreateString(Text, Holder);
    return Holder.getLocation();
  }

  std::optional<Literal> character(llvm::StringRef Text) {
    const TargetInfo &Target = Clang->getTarget();
    auto [Kind, Bits, Signed] =
        Text[0] == 'L'
            ? std::tuple(tok::wide_char_constant, Target.getWCharWidth(),
                         TargetInfo::isTypeSigned(Target.getWCharType()))
        : Text.starts_with("u8")
            ? std::tuple(tok::utf8_char_constant, 8U, false)
        : Text[0] == 'u' ? std::tuple(tok::utf16_char_constant, 16U, false)
        : Text[0] == 'U'
            ? std::tuple(tok::utf32_char_constant, 32U, false)
            : std::tuple(tok::char_constant, 8U, bool(language().CharIsSigned));
    CharLiteralParser Parsed(Text.begin(), Text.end(), scratch(Text), *PP,
                             Kind);
    if (Parsed.hadError())
      return std::nullopt;
    llvm::APInt Value = llvm::APInt(64, Parsed.getValue())
                            .trunc(Parsed.isMultiChar() ? 32 : Bits);
    return Literal{
        Signed ? Value.getSExtValue() : int64_t(Value.getZExtValue()), !Signed};
  }

  Lexicon &Words;
  const GCCTraits *GCC;
  ErrorList Messages;
  std::unique_ptr<CompilerInstance> Clang;
  Preprocessor *PP = nullptr;
  FoundHeader Main, Predefines;
  std::deque<FoundHeader> Headers;
  llvm::DenseMap<const void *, const SourceFile *> Sources;
  llvm::StringMap<std::optional<std::string>> Answers;
  llvm::StringMap<std::string> LexicalErrors;
};

} // namespace

llvm::Expected<std::unique_ptr<Environment>>
Environment::create(const Compiler &Clang, Lexicon &Words) {
  auto Result = std::make_unique<ClangEnvironment>(Clang, Words);
  if (llvm::Error Failure =
          Result->start(Clang.command().File, Clang.mainName()))
    return std::move(Failure);
  return std::move(Result);
}

} // namespace reconfigure
