//===- Recorder.cpp - Holding the stream against Clang's preprocessor -----===//

#include "reconfigure/Regions/Regions.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/Lex/Preprocessor.h"

using namespace clang;

namespace reconfigure {
namespace {

/// A region that was entered: its file, and the line of its directive.
using Entered = std::pair<std::string, unsigned>;

/// Records the regions of the user's files that Clang enters.
class RegionRecorder : public PPCallbacks {
public:
  RegionRecorder(const Compiler &Clang, const SourceManager &SM,
                 std::set<Entered> &Regions)
      : Clang(Clang), SM(SM), Regions(Regions) {}

  void If(SourceLocation Loc, SourceRange, ConditionValueKind Value) override {
    open(Loc, Value == CVK_True);
  }
  void Ifdef(SourceLocation Loc, const clang::Token &,
             const MacroDefinition &M) override {
    open(Loc, bool(M));
  }
  void Ifndef(SourceLocation Loc, const clang::Token &,
              const MacroDefinition &M) override {
    open(Loc, !M);
  }
  void Elif(SourceLocation Loc, SourceRange, ConditionValueKind Value,
            SourceLocation) override {
    branch(Loc, Value == CVK_True);
  }
  void Elifdef(SourceLocation Loc, const clang::Token &,
               const MacroDefinition &M) override {
    branch(Loc, bool(M));
  }
  void Elifndef(SourceLocation Loc, const clang::Token &,
                const MacroDefinition &M) override {
    branch(Loc, !M);
  }
  void Elifdef(SourceLocation, SourceRange, SourceLocation) override {}
  void Elifndef(SourceLocation, SourceRange, SourceLocation) override {}
  void Else(SourceLocation Loc, SourceLocation) override { branch(Loc, true); }
  void Endif(SourceLocation, SourceLocation) override {
    if (!Taken.empty())
      Taken.pop_back();
  }

private:
  void open(SourceLocation Loc, bool Holds) {
    Taken.push_back(false);
    branch(Loc, Holds);
  }

  void branch(SourceLocation Loc, bool Holds) {
    if (!Holds || Taken.empty() || std::exchange(Taken.back(), true) ||
        SM.isInSystemHeader(Loc))
      return;
    if (PresumedLoc At = SM.getPresumedLoc(Loc, /*UseLineDirectives=*/false);
        At.isValid())
      Regions.insert({Clang.absolute(At.getFilename()), At.getLine()});
  }

  const Compiler &Clang;
  const SourceManager &SM;
  std::set<Entered> &Regions;
  /// For each open conditional, whether one of its branches was entered.
  llvm::SmallVector<bool> Taken;
};

class Comparison : public PreprocessorFrontendAction,
                   public DiagnosticConsumer {
public:
  Comparison(const Compiler &Clang, Preprocessed &Unit, const Point &At,
             std::vector<Finding> &Errors)
      : Clang(Clang), S(Unit.Tokens), At(At), Errors(Errors) {}

  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    if (Level >= DiagnosticsEngine::Error)
      Errors.push_back(Clang.describe(Info, Severity::Error));
  }

  std::optional<Caveat> Departure;

private:
  void ExecuteAction() override {
    Preprocessor &PP = getCompilerInstance().getPreprocessor();
    std::set<Entered> Regions;
    PP.addPPCallbacks(std::make_unique<RegionRecorder>(
        Clang, PP.getSourceManager(), Regions));
    // The stream has the attributes as they are written.
    PP.setTokenWatcher(nullptr);
    PP.IgnorePragmas();
    PP.EnterMainSourceFile();
    llvm::SmallString<64> Buffer;
    clang::Token T;
    for (PP.Lex(T); T.isNot(tok::eof); PP.Lex(T)) {
      if (T.is(tok::annot_embed))
        skipEmbedded();
      else if (const char *Punctuator = tok::getPunctuatorSpelling(T.getKind()))
        compare(Punctuator);
      else if (!T.isAnnotation())
        compare(PP.getSpelling(T, Buffer));
    }
    compare("");
    compareRegions(Regions);
  }

  void skipAbsent() {
    while (Next < S.Tokens.size() && S.Tokens[Next].When != Present) {
      if (S.Tokens[Next].When.holds(At))
        Present = S.Tokens[Next].When;
      else
        ++Next;
    }
  }

  void skipEmbedded() {
    skipAbsent();
    for (TokenId First = Next; Next < S.Tokens.size() &&
                               S.Tokens[Next].Lexeme == S.Tokens[First].Lexeme;)
      ++Next;
  }

  void compare(llvm::StringRef Actual) {
    skipAbsent();
    if (Departure)
      return;
    llvm::StringRef Expected = Next < S.Tokens.size() ? S.spelling(Next) : "";
    bool Exact = Expected.empty() ||
                 !(S.Tokens[Next].FeatureValue || S.Tokens[Next].Loose ||
                   Expected.contains("\\u") || Expected.contains("\\U"));
    if (Exact && Expected != Actual)
      Departure = {S.place(Next), ("Clang's preprocessor gives '" + Actual +
                                   "' where '" + Expected + "' was predicted")
                                      .str()};
    // A feature's negative value is two tokens.
    else if (Exact || Actual != "-")
      ++Next;
  }

  void compareRegions(const std::set<Entered> &Regions) {
    std::set<Entered> Predicted;
    for (const Region &R : S.Regions)
      if (R.When.holds(At))
        for (uint32_t Line = R.FirstLine; Line < R.BodyLine; ++Line)
          Predicted.insert({S.Paths.lookup(R.File), Line});
    for (const Entered &R : Regions)
      if (!Predicted.count(R) && !Departure)
        Departure = {
            {R.first, R.second, 1},
            "Clang's preprocessor enters a region that was not predicted"};
  }

  const Compiler &Clang;
  const Stream &S;
  const Point &At;
  std::vector<Finding> &Errors;
  TokenId Next = 0;
  Cond Present = Cond::always();
};

} // namespace

std::optional<Caveat> crossCheck(const Compiler &Clang, Preprocessed &Unit,
                                 const Point &At,
                                 std::vector<Finding> &Errors) {
  Comparison Action(Clang, Unit, At, Errors);
  Clang
      .instance(Action, flagsFor(Unit.Valid->model(),
                                 Unit.Valid->logic().toConfiguration(At)))
      ->ExecuteAction(Action);
  return Action.Departure;
}

} // namespace reconfigure
