//===- Source.cpp - Looking for errors in the original source -------------===//

#include "Source.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/DeclGroup.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace reconfigure {
namespace {

class ErrorSeeker : public DiagnosticConsumer {
public:
  ErrorSeeker(const Compiler &Clang, llvm::ArrayRef<SoughtError> Sought)
      : Clang(Clang), Sought(Sought) {
    for (const SoughtError &Each : Sought)
      Unseen.insert({Each.Where.File, Each.Where.Line});
  }

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    if (Level < DiagnosticsEngine::Error)
      return;
    const Place &Where =
        Errors.emplace_back(Clang.describe(Info, Severity::Error)).Where;
    Unseen.erase({Where.File, Where.Line});
    // Clang says nothing more after it.
    if (Level == DiagnosticsEngine::Fatal)
      Unseen.clear();
  }

  bool done() const { return Unseen.empty(); }

  bool needsBody(const Decl &D) const {
    const SourceManager &SM = D.getASTContext().getSourceManager();
    PresumedLoc At = SM.getPresumedLoc(SM.getExpansionLoc(D.getLocation()));
    return At.isInvalid() || llvm::any_of(Sought, [&](const SoughtError &Each) {
             return Each.From.Line <= At.getLine() &&
                    At.getLine() <= Each.To.Line &&
                    Each.From.File == Clang.absolute(At.getFilename());
           });
  }

  std::vector<Finding> Errors;

private:
  const Compiler &Clang;
  llvm::ArrayRef<SoughtError> Sought;
  std::set<Place> Unseen;
};

class SeekByPreprocessing : public PreprocessorFrontendAction {
public:
  explicit SeekByPreprocessing(const ErrorSeeker &Seeker) : Seeker(Seeker) {}

private:
  void ExecuteAction() override {
    Preprocessor &PP = getCompilerInstance().getPreprocessor();
    PP.IgnorePragmas();
    PP.EnterMainSourceFile();
    clang::Token T;
    do
      PP.Lex(T);
    while (T.isNot(tok::eof) && !Seeker.done());
  }

  const ErrorSeeker &Seeker;
};

class SeekByParsing : public ASTFrontendAction {
public:
  explicit SeekByParsing(const ErrorSeeker &Seeker) : Seeker(Seeker) {}

private:
  class Consumer : public ASTConsumer {
  public:
    explicit Consumer(const ErrorSeeker &Seeker) : Seeker(Seeker) {}
    bool HandleTopLevelDecl(DeclGroupRef) override { return !Seeker.done(); }
    bool shouldSkipFunctionBody(Decl *D) override {
      return !Seeker.needsBody(*D);
    }

  private:
    const ErrorSeeker &Seeker;
  };

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &Clang,
                                                 llvm::StringRef) override {
    Clang.getFrontendOpts().SkipFunctionBodies = true;
    return std::make_unique<Consumer>(Seeker);
  }

  const ErrorSeeker &Seeker;
};

} // namespace

std::vector<Finding> seekErrors(const Compiler &Clang,
                                llvm::ArrayRef<std::string> Defines,
                                llvm::ArrayRef<SoughtError> Sought,
                                bool Parses) {
  ErrorSeeker Seeker(Clang, Sought);
  SeekByParsing Parser(Seeker);
  SeekByPreprocessing Preprocessor(Seeker);
  Clang.instance(Seeker, Defines)
      ->ExecuteAction(Parses ? static_cast<FrontendAction &>(Parser)
                             : Preprocessor);
  return std::move(Seeker.Errors);
}

} // namespace reconfigure
