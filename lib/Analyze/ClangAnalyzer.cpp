//===- ClangAnalyzer.cpp - Clang's static analyzer, in process ------------===//
//
// The checkers are those of `clang --analyze`, in two groups: those that follow
// paths, and those that read only syntax and so cost no more than a parse.
//
// On a rewritten unit the analyzer already knows the condition of each path: it
// is what the path's state says about the `cfg_` objects. One more checker
// reads it there, and cuts off the paths that no valid configuration takes.
//
//===----------------------------------------------------------------------===//

#include "Analyzer.h"
#include "Reasoner.h"
#include "clang/Analysis/PathDiagnostic.h"
#include "clang/Frontend/CompilerInstance.h"
#include "clang/Frontend/FrontendAction.h"
#include "clang/StaticAnalyzer/Core/Checker.h"
#include "clang/StaticAnalyzer/Core/PathSensitive/CheckerContext.h"
#include "clang/StaticAnalyzer/Core/PathSensitive/RangedConstraintManager.h"
#include "clang/StaticAnalyzer/Frontend/AnalysisConsumer.h"
#include "clang/StaticAnalyzer/Frontend/CheckerRegistry.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;
using namespace clang::ento;

namespace reconfigure::analysis {
namespace {

constexpr StringRef PathCheckers =
    "core,apiModeling,unix,nullability.NullPassedToNonnull,"
    "nullability.NullReturnedFromNonnull";
constexpr StringRef SyntaxCheckers =
    "deadcode,security.insecureAPI.UncheckedReturn,security.insecureAPI.getpw,"
    "security.insecureAPI.gets,security.insecureAPI.mktemp,"
    "security.insecureAPI.mkstemp,security.insecureAPI.vfork";
constexpr StringRef OwnChecker = "reconfigure.Paths";

/// About as many nodes take as long as a parse.
constexpr uint64_t NodesPerCost = 3500;
/// The most conditions that are kept for one alarm.
constexpr size_t MaxConditions = 256;

/// One run of the analyzer.
struct Run {
  const Compiler &Clang;
  const Subject &In;
  Reasoner S;
  const Focus &Only;
  /// Set for a rewritten unit: the configurations that it stands for.
  std::optional<Formula> Assumed;

  Outcome Result;
  uint64_t Nodes = 0;
  /// By file, line, check and message.
  std::map<std::tuple<std::string, unsigned, std::string, std::string>,
           std::map<std::string, Formula>>
      Conditions;

  Place place(const PathDiagnosticLocation &Location) const {
    FullSourceLoc Loc = Location.asLocation();
    PresumedLoc P =
        Loc.isValid() ? Loc.getFileLoc().getPresumedLoc() : PresumedLoc();
    if (P.isInvalid())
      return {In.Cmd.File};
    return {Clang.absolute(P.getFilename()), P.getLine(), P.getColumn()};
  }

  std::string sourceName(const Decl *D) const {
    const auto *Named = dyn_cast<NamedDecl>(D);
    std::string Name = Named ? Named->getNameAsString() : "";
    auto It = In.Unit.Renamed.find(Name);
    return Assumed && It != In.Unit.Renamed.end() ? It->second : Name;
  }
};

// Clang constructs a checker through a plain function.
thread_local Run *Current = nullptr;

class PathChecker
    : public Checker<check::BeginFunction, check::EndAnalysis, eval::Assume> {
public:
  void checkBeginFunction(CheckerContext &C) const {
    if (!C.inTopFrame())
      return;
    Function = R.sourceName(C.getLocationContext()->getDecl());
    Feasible.clear();
    bool Wanted = R.Only.empty() || R.Only.contains(Function);
    if (Wanted && R.Assumed) {
      // The rewritten unit has every function in every configuration.
      std::vector<Formula> Presences;
      for (const FunctionInfo &F : R.In.Unit.Functions)
        if (F.Name == Function)
          Presences.push_back(F.Presence);
      Exists =
          Presences.empty() ? Formula() : Formula::make(Formula::Or, Presences);
      Wanted = !Function.starts_with("reconfigure_") &&
               R.S.satisfiable(*R.Assumed && Exists);
    }
    if (!Wanted)
      C.generateSink(C.getState(), C.getPredecessor());
  }

  ProgramStateRef evalAssume(ProgramStateRef State, SVal Cond, bool) const {
    SymbolRef Symbol = Cond.getAsSymbol();
    if (!R.Assumed || !State || !Symbol || !translate(Symbol))
      return State;
    Formula Path = condition(State);
    auto [It, New] = Feasible.try_emplace(Path.str());
    if (New)
      It->second = R.S.satisfiable(*R.Assumed && Exists && Path);
    return It->second ? State : nullptr;
  }

  void checkEndAnalysis(ExplodedGraph &G, BugReporter &BR,
                        ExprEngine &Engine) const {
    R.Nodes += G.size();
    if (!Engine.hasEmptyWorkList()) {
      const Decl *D = Engine.getRootLocationContext()->getDecl();
      Place Where = R.place({D, BR.getSourceManager()});
      R.Result.Gaps.push_back(
          {{Where.File, Where.Line},
           "clang ran out of budget before it had seen all paths from '" +
               Function + "'"});
      R.Result.Unfinished[Function] = R.Result.Gaps.back();
    }
    if (!R.Assumed)
      return;
    // Clang prints one report of a class, but each is a path to the alarm.
    for (const BugReportEquivClass &Class : BR.equivalenceClasses())
      for (const std::unique_ptr<BugReport> &Report : Class.getReports())
        if (const auto *Path = dyn_cast<PathSensitiveBugReport>(Report.get()))
          record(*Path);
  }

private:
  void record(const PathSensitiveBugReport &Report) const {
    Place Where = R.place(Report.getLocation());
    auto &Known = R.Conditions[{Where.File, Where.Line,
                                Report.getBugType().getCheckerName().str(),
                                Report.getDescription().str()}];
    if (Known.size() > MaxConditions)
      return;
    Formula F = Exists && condition(Report.getErrorNode()->getState());
    Known.emplace(F.str(), F);
  }

  /// \p Symbol as a formula, if it is made of features and numbers alone.
  std::optional<Formula> translate(SymbolRef Symbol) const {
    if (const auto *Value = dyn_cast<SymbolRegionValue>(Symbol)) {
      const auto *Region = dyn_cast<NonParamVarRegion>(Value->getRegion());
      const VarDecl *D = Region ? Region->getDecl() : nullptr;
      StringRef Name = D && D->getIdentifier() ? D->getName() : "";
      if (Name.consume_front(R.In.Unit.FeaturePrefix) &&
          D->hasExternalStorage() && Features.contains(Name))
        return Formula::name(Name);
    }
    if (const auto *E = dyn_cast<SymIntExpr>(Symbol))
      return combine(E->getOpcode(), translate(E->getLHS()),
                     number(E->getRHS()));
    if (const auto *E = dyn_cast<IntSymExpr>(Symbol))
      return combine(E->getOpcode(), number(E->getLHS()),
                     translate(E->getRHS()));
    if (const auto *E = dyn_cast<SymSymExpr>(Symbol))
      return combine(E->getOpcode(), translate(E->getLHS()),
                     translate(E->getRHS()));
    return std::nullopt;
  }

  static std::optional<Formula> number(const llvm::APSInt &Value) {
    if (!Value.isRepresentableByInt64())
      return std::nullopt;
    return Formula::number(Value.getExtValue());
  }

  static std::optional<Formula> combine(BinaryOperatorKind Operator,
                                        std::optional<Formula> Left,
                                        std::optional<Formula> Right) {
    static constexpr std::pair<BinaryOperatorKind, Formula::Kind> Kinds[] = {
        {BO_EQ, Formula::Equal},    {BO_NE, Formula::NotEqual},
        {BO_LT, Formula::Less},     {BO_LE, Formula::LessEqual},
        {BO_GT, Formula::Greater},  {BO_GE, Formula::GreaterEqual},
        {BO_Add, Formula::Add},     {BO_Sub, Formula::Subtract},
        {BO_Mul, Formula::Multiply}};
    for (auto [Clangs, Ours] : Kinds)
      if (Clangs == Operator && Left && Right)
        return Formula::make(Ours, {*Left, *Right});
    return std::nullopt;
  }

  /// That \p Value lies in \p Ranges.
  Formula among(const Formula &Value, const RangeSet &Ranges) const {
    Feature Ends{"", false, INT64_MIN, INT64_MAX};
    if (Value.kind() == Formula::Name)
      Ends = R.S.model().lookup(Value.name());
    std::vector<Formula> Parts;
    for (const Range &Piece : Ranges) {
      if (!Piece.From().isRepresentableByInt64())
        continue;
      int64_t Low = Piece.From().getExtValue();
      int64_t High = Piece.To().tryExtValue().value_or(INT64_MAX);
      if (High < Ends.Low || Low > Ends.High)
        continue;
      auto Bound = [&](bool Needed, Formula::Kind K, int64_t Limit) {
        if (Needed && Ends.Boolean)
          return Limit ? Value : !Value;
        return Needed ? Formula::make(K, {Value, Formula::number(Limit)})
                      : Formula();
      };
      Parts.push_back(Bound(Low > Ends.Low, Formula::GreaterEqual, Low) &&
                      Bound(High < Ends.High, Formula::LessEqual, High));
    }
    return Formula::make(Formula::Or, std::move(Parts));
  }

  Formula condition(ProgramStateRef State) const {
    // The map is in the order of addresses, which differ between runs.
    std::map<std::string, Formula> Parts;
    for (const auto &[Symbol, Ranges] : getConstraintMap(State))
      if (std::optional<Formula> Value = translate(Symbol)) {
        Formula Part = among(*Value, Ranges);
        Parts.emplace(Part.str(), Part);
      }
    auto Sorted = llvm::make_second_range(Parts);
    return Formula::make(Formula::And, {Sorted.begin(), Sorted.end()});
  }

  static llvm::StringSet<> featureNames(const UnitResult &Unit) {
    llvm::StringSet<> Names;
    for (const Feature &F : Unit.Features)
      Names.insert(F.Name);
    return Names;
  }

  Run &R = *Current;
  const llvm::StringSet<> Features = featureNames(R.In.Unit);
  /// The function that the paths start from, and when it exists.
  mutable std::string Function;
  mutable Formula Exists;
  mutable llvm::StringMap<bool> Feasible;
};

class AlarmCollector : public PathDiagnosticConsumer {
public:
  explicit AlarmCollector(Run &R) : R(R) {}

  StringRef getName() const override { return "reconfigure"; }
  bool supportsLogicalOpControlFlow() const override { return true; }
  bool supportsCrossFileDiagnostics() const override { return true; }
  PathGenerationScheme getGenerationScheme() const override { return Minimal; }

  void FlushDiagnosticsImpl(std::vector<const PathDiagnostic *> &Diagnostics,
                            FilesMade *) override {
    for (const PathDiagnostic *D : Diagnostics) {
      Alarm A{R.place(D->getLocation()), D->getCheckerName().str(),
              D->getVerboseDescription().str()};
      for (const auto &Piece : D->path.flatten(/*ShouldFlattenMacros=*/true))
        if (Piece->getKind() == PathDiagnosticPiece::Event)
          A.Path.push_back(
              {R.place(Piece->getLocation()), Piece->getString().str()});
      auto It =
          R.Conditions.find({A.Where.File, A.Where.Line, A.Check, A.Message});
      if (It != R.Conditions.end()) {
        llvm::append_range(A.Conditions, llvm::make_second_range(It->second));
        A.AllConditions = A.Conditions.size() <= MaxConditions;
      }
      R.Result.Alarms.push_back(std::move(A));
    }
  }

private:
  Run &R;
};

class Action : public ASTFrontendAction {
public:
  Action(Run &R, bool Paths) : R(R), Paths(Paths) {}

  std::unique_ptr<ASTConsumer> CreateASTConsumer(CompilerInstance &CI,
                                                 StringRef) override {
    CI.getAnalyzerOpts().AnalysisDiagOpt = PD_NONE;
    std::unique_ptr<AnalysisASTConsumer> Consumer = CreateAnalysisConsumer(CI);
    auto Collector = std::make_unique<AlarmCollector>(R);
#if LLVM_VERSION_MAJOR >= 22
    Consumer->AddDiagnosticConsumer(std::move(Collector));
#else
    Consumer->AddDiagnosticConsumer(Collector.release());
#endif
    if (Paths) {
      CI.getAnalyzerOpts().CheckersAndPackages.emplace_back(OwnChecker, true);
      Consumer->AddCheckerRegistrationFn([](CheckerRegistry &Registry) {
        Registry.addChecker<PathChecker>(OwnChecker, "", "");
      });
    }
    return Consumer;
  }

private:
  Run &R;
  bool Paths;
};

class FirstError : public DiagnosticConsumer {
public:
  void HandleDiagnostic(DiagnosticsEngine::Level Level,
                        const Diagnostic &Info) override {
    if (Level >= DiagnosticsEngine::Error && Message.empty())
      Info.FormatDiagnostic(Message);
  }
  SmallString<128> Message;
};

class ClangAnalyzer : public Analyzer {
public:
  ClangAnalyzer(const Setup &With, bool Paths)
      : Analyzer({.Name = "clang", .Local = !Paths, .Focuses = Paths}),
        With(With) {
    std::vector<std::string> Flags = {"-w"};
    auto Pass = [&](const Twine &Flag) {
      Flags.insert(Flags.end(), {"-Xclang", Flag.str()});
    };
    Pass("-setup-static-analyzer");
    Pass("-analyzer-checker=" + (Paths ? PathCheckers : SyntaxCheckers));
    // A checker that the user adds runs once, among those that follow paths.
    for (StringRef Argument : With.Arguments)
      if (Paths || !Argument.starts_with("-analyzer-checker="))
        Pass(Argument);
    if (llvm::Error E = Compilers::create(With.In, Flags).moveInto(Clang))
      Refusal = toString(std::move(E));
  }

  Outcome variant(const Configuration &Config, const Focus &Only) override {
    return run(Only, std::nullopt, flagsFor(With.S.model(), Config),
               std::nullopt);
  }

  Outcome family(const Configuration &Fixed, const Focus &Only) override {
    const UnitResult &Unit = With.In.Unit;
    Formula Assumed = With.In.Presence && !Unit.Broken && !Unit.Uncovered;
    for (const auto &[Name, Value] : Fixed)
      Assumed = Assumed &&
                Formula::make(Formula::Equal,
                              {Formula::name(Name), Formula::number(Value)});
    std::string Text = restrictedText(Unit, Fixed, /*AssumeModel=*/false);
    return run(Only, Assumed, {}, Text);
  }

private:
  Outcome run(const Focus &Only, std::optional<Formula> Assumed,
              ArrayRef<std::string> Defines, std::optional<StringRef> Text) {
    const std::string &File = With.In.Cmd.File;
    if (!Clang)
      return Outcome::failure(File, "clang did not start: " + Refusal);
    Run R{Text ? Clang->Rewritten : Clang->Source,
          With.In,
          {With.S, {}},
          Only,
          std::move(Assumed)};
    llvm::SaveAndRestore<Run *> Scope(Current, &R);
    FirstError Errors;
    Action Analyze(R, !Is.Local);
    R.Clang.instance(Errors, Defines, Text)->ExecuteAction(Analyze);
    if (!Errors.Message.empty())
      return Outcome::failure(File, "clang failed: " + Errors.Message);
    R.Result.Cost = 1 + R.Nodes / NodesPerCost;
    return std::move(R.Result);
  }

  Setup With;
  std::optional<Compilers> Clang;
  std::string Refusal;
};

} // namespace

const Registration ClangRegistration = {
    .Name = "clang",
    .Description = "Clang's static analyzer",
    .Make = {makeAnalyzer<ClangAnalyzer, /*Paths=*/true>,
             makeAnalyzer<ClangAnalyzer, /*Paths=*/false>}};

} // namespace reconfigure::analysis
