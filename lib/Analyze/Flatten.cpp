#include "Flatten.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendActions.h"
#include "clang/Lex/Lexer.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace reconfigure::analysis {
namespace {

struct Inclusion {
  /// The offsets of the directive, with its newline.
  unsigned Begin, End;
  /// Invalid if a guard kept it from being read again.
  FileID Entered;
  /// Set for a system header, which stays an #include.
  std::string SystemPath;
};
using Inclusions = std::map<FileID, std::vector<Inclusion>>;

class Recorder : public PPCallbacks {
public:
  Recorder(Preprocessor &PP, Inclusions &Out) : PP(PP), Out(Out) {}

  void InclusionDirective(SourceLocation Hash, const Token &, StringRef, bool,
                          CharSourceRange, OptionalFileEntryRef File, StringRef,
                          StringRef, const Module *, bool,
                          SrcMgr::CharacteristicKind Kind) override {
    auto [Includer, Begin] = PP.getSourceManager().getDecomposedLoc(Hash);
    Pending = nullptr;
    bool System = SrcMgr::isSystem(Kind);
    if (!File || (System && Includer != PP.getPredefinesFileID()))
      return;
    auto &Source = *static_cast<Lexer *>(PP.getCurrentFileLexer());
    Out[Includer].push_back({Begin, Source.getCurrentBufferOffset(), FileID(),
                             System ? File->getName().str() : ""});
    if (!System)
      Pending = &Out[Includer].back();
  }

  void LexedFileChanged(FileID File, LexedFileChangeReason Reason,
                        SrcMgr::CharacteristicKind, FileID,
                        SourceLocation) override {
    if (Pending && Reason == LexedFileChangeReason::EnterFile)
      Pending->Entered = File;
    Pending = nullptr;
  }

private:
  Preprocessor &PP;
  Inclusions &Out;
  Inclusion *Pending = nullptr;
};

class FlatteningAction : public PreprocessOnlyAction {
public:
  FlatteningAction(const Compiler &Clang, std::string &Text)
      : Clang(Clang), OS(Text) {}

private:
  void ExecuteAction() override {
    Preprocessor &PP = getCompilerInstance().getPreprocessor();
    PP.addPPCallbacks(std::make_unique<Recorder>(PP, Included));
    PreprocessOnlyAction::ExecuteAction();
    for (const Inclusion &I : Included[PP.getPredefinesFileID()])
      if (!I.SystemPath.empty())
        OS << "#include \"" << Clang.absolute(I.SystemPath) << "\"\n";
      else if (I.Entered.isValid())
        write(I.Entered);
    write(PP.getSourceManager().getMainFileID());
  }

  void write(FileID File) {
    SourceManager &SM = getCompilerInstance().getSourceManager();
    StringRef Text = SM.getBufferData(File);
    unsigned From = Text.starts_with("\xEF\xBB\xBF") ? 3 : 0;
    auto Copy = [&](unsigned To) {
      PresumedLoc Where = SM.getPresumedLoc(SM.getComposedLoc(File, From));
      OS << "#line " << Where.getLine() << " \""
         << Lexer::Stringify(Clang.absolute(Where.getFilename())) << "\"\n"
         << Text.slice(From, To) << '\n';
    };
    for (const Inclusion &I : Included[File]) {
      Copy(I.Begin);
      if (I.Entered.isValid())
        write(I.Entered);
      From = I.End;
    }
    Copy(Text.size());
  }

  const Compiler &Clang;
  llvm::raw_string_ostream OS;
  Inclusions Included;
};

} // namespace

std::string flatten(const Compiler &Clang, ArrayRef<std::string> Defines,
                    std::optional<StringRef> MainText) {
  // What Clang cannot preprocess, the other program will complain of.
  IgnoringDiagConsumer Quiet;
  std::string Text;
  FlatteningAction Flatten(Clang, Text);
  Clang.instance(Quiet, Defines, MainText)->ExecuteAction(Flatten);
  return Text;
}

} // namespace reconfigure::analysis
