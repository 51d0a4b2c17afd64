//===- Warnings.cpp - The compiler as an analyzer -------------------------===//
//
// The build's flags decide which warnings count, with one exception. What some
// configurations use and others leave unused belongs under a conditional, so
// that is reported even if the build does not ask about unused code.
//
// A warning counts only if a variant that compiles gives it. After an error,
// Clang warns of what recovery made up, and of code that it would know is dead.
//
//===----------------------------------------------------------------------===//

#include "SearchSpace.h"
#include "reconfigure/Frontend/Compiler.h"
#include "clang/AST/ASTConsumer.h"
#include "clang/AST/ASTContext.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace reconfigure::analysis;

namespace reconfigure {
namespace {

constexpr StringRef UnusedChecks[] = {"-Wunused-function", "-Wunused-variable",
                                      "-Wunused-const-variable",
                                      "-Wunneeded-internal-declaration"};

/// Parses as -fsyntax-only does, and measures how much work that was.
class SyntaxCheck : public clang::ASTFrontendAction,
                    public clang::DiagnosticConsumer {
public:
  /// With any \p Files, the functions of all others are skipped.
  SyntaxCheck(const Compiler &Clang, ArrayRef<std::string> Files,
              Outcome &Result)
      : Clang(Clang), Files(Files), Result(Result) {}

private:
  struct SkipBodies : clang::ASTConsumer {
    SmallVector<const clang::FileEntry *> Kept;

    bool shouldSkipFunctionBody(clang::Decl *D) override {
      const clang::ASTContext &AST = D->getASTContext();
      const clang::SourceManager &SM = AST.getSourceManager();
      clang::FileID File = SM.getFileID(SM.getExpansionLoc(D->getLocation()));
      if (!Kept.empty() && File != SM.getMainFileID() &&
          !is_contained(Kept, SM.getFileEntryForID(File)))
        return true;
      // Clang would keep quiet about those.
      return AST.getDiagnostics().getSuppressSystemWarnings() &&
             SM.isInSystemHeader(D->getLocation());
    }
  };

  std::unique_ptr<clang::ASTConsumer>
  CreateASTConsumer(clang::CompilerInstance &Instance, StringRef) override {
    Instance.getFrontendOpts().SkipFunctionBodies = true;
    auto Consumer = std::make_unique<SkipBodies>();
    for (const std::string &Path : Files)
      if (auto File = Instance.getFileManager().getOptionalFileRef(Path))
        Consumer->Kept.push_back(&File->getFileEntry());
    return Consumer;
  }

  void HandleDiagnostic(clang::DiagnosticsEngine::Level Level,
                        const clang::Diagnostic &Info) override {
    Result.Rejected |= Level >= clang::DiagnosticsEngine::Error;
    if (Level != clang::DiagnosticsEngine::Warning)
      return;
    Finding F = Clang.describe(Info, Severity::Warning);
    Result.Alarms.push_back({F.Where, F.Check, F.Message});
  }

  void EndSourceFileAction() override {
    constexpr uint64_t TextPerCost = 32 << 10, NodesPerCost = 32 << 10,
                       AlarmsPerCost = 16;
    clang::CompilerInstance &Instance = getCompilerInstance();
    // The text includes what macros expand to.
    Result.Cost = std::max<uint64_t>(
        1, Instance.getSourceManager().getNextLocalOffset() / TextPerCost +
               Instance.getASTContext().getAllocator().getBytesAllocated() /
                   NodesPerCost +
               Result.Alarms.size() / AlarmsPerCost);
  }

  const Compiler &Clang;
  ArrayRef<std::string> Files;
  Outcome &Result;
};

class Warnings : public Analyzer {
public:
  Warnings(Compiler Clang, const FeatureModel &Model,
           ArrayRef<std::string> Files, bool Tolerant)
      : Analyzer({.Local = true, .Tolerant = Tolerant, .Frugal = true}),
        Clang(std::move(Clang)), Model(Model), Files(Files) {}

  Outcome variant(const Configuration &Config, const Focus &) override {
    Outcome Result = parse(Config, Files);
    // A skipped function may have an error, or use what seems unused.
    return Files.empty() || Result.Rejected || Result.Alarms.empty()
               ? Result
               : parse(Config, {});
  }

private:
  Outcome parse(const Configuration &Config, ArrayRef<std::string> Only) const {
    Outcome Result;
    SyntaxCheck Action(Clang, Only, Result);
    Clang.instance(Action, flagsFor(Model, Config))->ExecuteAction(Action);
    return Result;
  }

  Compiler Clang;
  const FeatureModel &Model;
  ArrayRef<std::string> Files;
};

/// Whether the errors depend on so few features that a warning's condition can
/// also say whether it shows beside them.
bool hasFewErrors(const UnitResult &Unit) {
  constexpr size_t MostFeatures = 3;
  return Unit.Broken.names().size() <= MostFeatures;
}

/// The build's own flags come later, and so can turn these off again.
Command withUnusedChecks(Command Cmd) {
  for (StringRef Check : UnusedChecks)
    Cmd.Flags.insert(Cmd.Flags.begin(), Check.str());
  return Cmd;
}

/// Every call of one undeclared function has the same cause. A call stays a
/// finding only if it is warned of in a configuration where no earlier one is.
void foldImplicitDeclarations(std::vector<Finding> &Findings, Solver &S) {
  sort(Findings, [](const Finding &A, const Finding &B) {
    return std::tie(A.Where, A.Check, A.Message, A.Witness) <
           std::tie(B.Where, B.Check, B.Message, B.Witness);
  });
  std::vector<Finding> Kept;
  StringMap<std::vector<size_t>> ByMessage;
  for (Finding &F : Findings) {
    if (F.Check == "-Wimplicit-function-declaration" && F.Confirmed) {
      std::vector<size_t> &Earlier = ByMessage[F.Message];
      auto Leader = find_if(Earlier, [&](size_t Index) {
        return S.implies(F.Condition, Kept[Index].Condition);
      });
      if (Leader != Earlier.end()) {
        Kept[*Leader].Path.push_back({F.Where, F.Message});
        continue;
      }
      Earlier.push_back(Kept.size());
    }
    Kept.push_back(std::move(F));
  }
  Findings = std::move(Kept);
}

} // namespace

Analysis checkWarnings(ArrayRef<Finding> Leads, const Subject &In, Solver &S,
                       const AnalyzeOptions &Options) {
  std::optional<Compiler> Build, Stricter;
  const Overrides &Files = In.Features.Files;
  if (Error E = joinErrors(
          Compiler::create(In.Cmd, Files).moveInto(Build),
          Compiler::create(withUnusedChecks(In.Cmd), Files).moveInto(Stricter)))
    return {Leads.vec(), {{{In.Cmd.File}, toString(std::move(E))}}};
  Warnings Tool(std::move(*Stricter), S.model(), Options.WarnedFiles,
                hasFewErrors(In.Unit));
  Analysis Result = search(Tool, Leads, In, S, Options);

  SearchSpace Configs(In, S, Tool.Is);
  std::map<Configuration, std::set<std::pair<Place, std::string>>> AsBuilt;
  erase_if(Result.Findings, [&](const Finding &F) {
    // A lead comes from a parse without macros, in which Clang warns of more.
    if (!F.Confirmed || !is_contained(UnusedChecks, F.Check))
      return !F.Confirmed && !Result.CutShort;
    if (!Configs.reasoner().implies(Configs.domain(F.Where) && !In.Unit.Broken,
                                    F.Condition))
      return false;
    auto [It, New] = AsBuilt.try_emplace(F.Witness);
    if (New)
      for (const Finding &Other :
           Build->diagnose(flagsFor(S.model(), F.Witness)))
        It->second.emplace(Other.Where, Other.Message);
    return !It->second.contains({F.Where, F.Message});
  });
  Formula Searched =
      !(Tool.Is.Tolerant ? excludedOnPurpose(In.Unit) : In.Unit.Broken);
  for (Finding &F : Result.Findings)
    F.Condition = Configs.reasoner().simplify(F.Condition, Searched);
  foldImplicitDeclarations(Result.Findings, S);
  Result.VariantRuns += AsBuilt.size();
  return Result;
}

} // namespace reconfigure
