//===- Unit.cpp - The stages, run on one unit -----------------------------===//

#include "reconfigure/Driver/Unit.h"
#include "BuildCompiler.h"
#include "Execution/RealReferences.h"
#include "Execution/Verdict.h"
#include "reconfigure/Driver/Database.h"
#include "reconfigure/Rewrite/Rewrite.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/TimeProfiler.h"
#include <chrono>

namespace reconfigure {
namespace {

std::string describe(const Finding &F) {
  return F.Where.File + ":" + std::to_string(F.Where.Line) + ": " + F.Message;
}

/// Replaces \p Failure, which may only follow from that.
llvm::Error solverGaveUp(const UnitJob &Job, llvm::Error Failure) {
  llvm::consumeError(std::move(Failure));
  return llvm::createStringError(
      Job.Cmd.File +
      ": the solver gave up on a condition; simplify the constraints, above "
      "all those that multiply features, or narrow the features' ranges");
}

bool optimizes(const Command &Cmd) {
  for (llvm::StringRef Flag : llvm::reverse(Cmd.Flags))
    if (Flag.starts_with("-O"))
      return Flag != "-O0";
  return false;
}

/// This thread's lexicon. It starts afresh once it holds a great deal.
Lexicon &lexicon() {
  constexpr size_t MostBytes = size_t(24) << 20;
  thread_local std::unique_ptr<Lexicon> Words;
  if (!Words || Words->bytes() > MostBytes)
    Words = std::make_unique<Lexicon>();
  return *Words;
}

class Pipeline {
public:
  Pipeline(const UnitJob &Job, const Family &F, Solver &S, UnitResult &Result,
           bool MayAssume)
      : Job(Job), F(F), S(S), Result(Result), Words(lexicon()),
        MayAssume(MayAssume) {}

  llvm::Error run() {
    llvm::Expected<Compiler> Clang = Compiler::create(Job.Cmd, F.Files);
    if (!Clang)
      return Clang.takeError();
    if (llvm::Error Failure = attempt(*Clang, /*HoldAllFiles=*/false);
        Failure || !NeedsAllFiles)
      return Failure;
    return attempt(*Clang, /*HoldAllFiles=*/true);
  }

  /// Whether the failure of run() came from Clang, and not from a limit.
  bool clangObjected() const { return Objected; }

private:
  /// \p Times scales the time limit.
  std::optional<std::string> overBudget(double Times = 1) {
    std::chrono::duration<double> Spent =
        std::chrono::steady_clock::now() - Started;
    std::optional<std::string> Why;
    if (Job.MaxSeconds > 0 && Spent.count() > Times * Job.MaxSeconds)
      Why = "the unit's time is up";
    else if (Job.MaxMegabytes && llvm::sys::Process::GetMallocUsage() >
                                     Baseline + (Job.MaxMegabytes << 20))
      Why = "the unit's memory is used up";
    Result.CutShort |= Why.has_value();
    return Why;
  }

  llvm::Error attempt(const Compiler &Clang, bool HoldAllFiles) {
    bool Rewrites = Job.What == Task::Rewrite;
    bool Links = Job.What == Task::Lift && Job.Options.Plan;
    llvm::Expected<std::unique_ptr<Preprocessed>> Read = [&] {
      llvm::TimeTraceScope Scope("Regions");
      return preprocess(Clang, F, S, Words,
                        {Job.Options.MaxVariants, HoldAllFiles, Job.Subjects,
                         Job.What == Task::Lift, &Result.Inputs, Order});
    }();
    if (!Read)
      return Read.takeError();
    Preprocessed &Unit = **Read;
    Space &Valid = *Unit.Valid;
    if (Valid.logic().exhausted())
      return llvm::createStringError(
          std::make_error_code(std::errc::value_too_large),
          Job.Cmd.File + ": its conditions are too complex");
    if ((NeedsAllFiles = Rewrites && !HoldAllFiles && Unit.Tokens.IncludesVary))
      return llvm::Error::success();
    Cond Presence = Valid.fromFormula(Job.Presence);
    Result.Features = Valid.logic().features().vec();
    Result.Macros = Unit.Tokens.Tested;
    Result.Inputs = Unit.Tokens.Inputs;
    Result.Regions = describeRegions(Unit);
    Result.Stats.SourceBytes = Unit.Tokens.SourceBytes;
    Result.Status = UnitStatus::Complete;
    if (Job.What == Task::ListFeatures || Job.What == Task::Variant)
      return show(Unit);
    if (MayAssume)
      if (std::vector<Finding> Exclusions = manyExclusions(Unit, Presence);
          !Exclusions.empty())
        return runAssuming(std::move(Exclusions));

    std::vector<Feature> Better;
    llvm::Expected<std::unique_ptr<Lifted>> Done = [&] {
      llvm::TimeTraceScope Scope("Lift");
      return lift(Clang, Unit,
                  {Presence, Job.Options.MaxVariants, Job.Warnings,
                   Job.CrossCheck, [this] { return overBudget(); },
                   [this] { return overBudget(/*Times=*/2); }, Links, Rewrites,
                   !gccOf(Job.Cmd) && !optimizes(Job.Cmd),
                   !Job.Subjects.empty(),
                   Reorderings < MostReorderings ? &Better : nullptr});
    }();
    if (!Better.empty()) {
      llvm::consumeError(Done.takeError());
      Read->reset();
      Order = std::move(Better);
      ++Reorderings;
      return attempt(Clang, HoldAllFiles);
    }
    Objected = !Done && !Valid.logic().exhausted();
    if (!Done)
      return Done.takeError();
    Lifted &Tree = **Done;
    Result.Stats.Parses += Tree.Parses;
    Result.Findings = Tree.Findings;
    Result.Caveats = Tree.Caveats;
    Result.Broken = Valid.describe(Tree.Broken);
    Cond Uncovered = Tree.Uncovered;
    if (Valid.possible(Presence) && !Valid.possible(Presence - Tree.Broken))
      return llvm::createStringError(Job.Cmd.File +
                                     ": no configuration compiles");
    if (Links) {
      Result.Symbols = std::move(Tree.Symbols);
      describeLinkage(Tree.Tree, Unit, isCollected(Job.Cmd), Result.Symbols);
      // A unit with a prefix is one that has told its names.
      Result.FeaturePrefix = "cfg_";
    }
    if (Job.Warnings)
      Result.Functions = describeFunctions(Tree.Tree, Unit);
    if (Job.What == Task::DumpChoices)
      Result.Text =
          dumpChoices(Tree.Tree, Unit, Presence - Tree.Broken - Uncovered);
    if (Rewrites) {
      if ((NeedsAllFiles =
               !HoldAllFiles && straddlesInclude(Tree.Tree, Unit.Tokens)))
        return llvm::Error::success();
      Rewritten Output = rewrite(Clang, Unit, Tree, Presence, Job.Options,
                                 [this] { return overBudget(); });
      Uncovered |= Output.Uncovered;
      if (Job.Options.Plan)
        describeLinkage(Tree.Tree, Unit, isCollected(Job.Cmd), Output.Symbols);
      if (llvm::Error Failure =
              accept(Clang, Unit, std::move(Output), HoldAllFiles);
          Failure || NeedsAllFiles)
        return Failure;
    }
    if (Valid.possible(Uncovered)) {
      auto Cause = llvm::find_if(Result.Caveats, [](const Caveat &C) {
        return llvm::StringRef(C.Message).starts_with("not lifted");
      });
      if (Cause != Result.Caveats.end() &&
          !Valid.possible(Presence - Tree.Broken - Uncovered))
        return llvm::createStringError(
            describe({Cause->Where, Severity::Error, "", Cause->Message}));
      Result.Status = UnitStatus::Partial;
      Result.Uncovered = Valid.describe(Uncovered);
    }
    return llvm::Error::success();
  }

  /// Starts again, with each exclusion as a constraint.
  llvm::Error runAssuming(std::vector<Finding> Exclusions) {
    for (const Finding &Each : Exclusions)
      Result.Assumed.push_back(
          {!Each.Condition, "the #error at " + Each.Where.File + ":" +
                                std::to_string(Each.Where.Line)});
    Family Narrow = narrow(F, Result);
    Solver Rules(Narrow.Model);
    UnitResult Whole = Result;
    llvm::Error Failure =
        Rules.satisfiable(Job.Presence)
            ? Pipeline(Job, Narrow, Rules, Result, /*MayAssume=*/false).run()
            : llvm::createStringError(Job.Cmd.File +
                                      ": no configuration compiles");
    llvm::append_range(Result.Findings, Exclusions);
    Result.Stats.SolverCalls = Rules.calls();
    if (Rules.giveUps())
      Failure = solverGaveUp(Job, std::move(Failure));
    // These are about the source, whatever it rules out.
    Result.Regions = std::move(Whole.Regions);
    Result.Macros = std::move(Whole.Macros);
    Result.Inputs = std::move(Whole.Inputs);
    for (const Feature &Each : Whole.Features)
      if (llvm::none_of(Result.Features, [&](const Feature &Own) {
            return Own.Name == Each.Name;
          }))
        Result.Features.push_back(Each);
    return Failure;
  }

  llvm::Error show(Preprocessed &Unit) {
    for (const Trouble &Error : Unit.Tokens.Errors)
      if (Error.When.isAlways() && Error.Check == "compile")
        return llvm::createStringError(
            describe({Unit.Tokens.lexemePlace(Error.Lexeme), Severity::Error,
                      "", Error.Message}));
    if (Job.What != Task::Variant)
      return llvm::Error::success();
    Point At = Unit.Valid->lowest();
    for (const auto &[Index, Each] : llvm::enumerate(Result.Features))
      if (auto It = Job.Selected.find(Each.Name); It != Job.Selected.end())
        At[Index] = It->second;
    Result.Text = variant(Unit, At);
    return llvm::Error::success();
  }

  /// Takes the output if Clang compiles it.
  llvm::Error accept(const Compiler &Clang, Preprocessed &Unit,
                     Rewritten Output, bool HoldAllFiles) {
    llvm::TimeTraceScope Scope("Verify");
    Command Own = Job.Cmd;
    if (HoldAllFiles)
      dropForcedIncludes(Own.Flags);
    Result.HoldsForcedIncludes = Own.Flags != Job.Cmd.Flags;
    // The output is compiled where no file is overridden.
    const Overrides None;
    llvm::Expected<Compiler> Checker = Compiler::create(Own, None);
    if (!Checker)
      return Checker.takeError();
    auto Measure = [&](llvm::ArrayRef<MemberStorage> Members) {
      Output.measure(Members);
    };
    for (const Finding &Each : Checker->diagnose(
             {}, Output.Text,
             Output.Shapes.empty() ? Compiler::RecordVisitor() : Measure)) {
      if (Each.Level != Severity::Error)
        continue;
      // Headers that no variant includes together may not go together.
      NeedsAllFiles =
          !HoldAllFiles && llvm::any_of(Unit.Tokens.Marks, [](const Mark &M) {
            return M.What == Mark::Include && !M.When.isAlways();
          });
      if (NeedsAllFiles)
        return llvm::Error::success();
      Objected = true;
      if (const char *Keep = std::getenv("RECONFIGURE_KEEP_REJECTED")) {
        std::error_code Ignored;
        llvm::raw_fd_ostream(Keep, Ignored) << Output.Text;
      }
      return llvm::createStringError(
          describe(Each) +
          " (in the rewritten unit, which is therefore not written)");
    }
    Result.Text = std::move(Output.Text);
    Result.Stats.OutputBytes = Result.Text.size();
    Result.Renamed = std::move(Output.Renamed);
    Result.FeaturePrefix = Output.FeaturePrefix;
    Result.Startup = Output.Startup;
    Result.Symbols = std::move(Output.Symbols);
    Result.Records = std::move(Output.Records);
    Result.Entries = std::move(Output.Entries);
    Result.Features = Unit.Valid->logic().features().vec();
    llvm::append_range(Result.Caveats, Output.Caveats);
    llvm::append_range(Result.Findings, Output.Findings);
    if (Result.HoldsForcedIncludes && !Job.Options.Plan)
      Result.Caveats.push_back(
          {{Job.Cmd.File, 1, 1},
           "the output holds the files that -include names, since they vary; "
           "compile it without that flag"});
    return llvm::Error::success();
  }

  static constexpr unsigned MostReorderings = 3;

  const UnitJob &Job;
  const Family &F;
  Solver &S;
  UnitResult &Result;
  Lexicon &Words;
  bool MayAssume, NeedsAllFiles = false, Objected = false;
  std::vector<Feature> Order;
  unsigned Reorderings = 0;
  std::chrono::steady_clock::time_point Started =
      std::chrono::steady_clock::now();
  size_t Baseline = Job.MaxMegabytes ? llvm::sys::Process::GetMallocUsage() : 0;
};

} // namespace

Family narrow(const Family &F, const UnitResult &Unit) {
  Family Narrow = F;
  llvm::append_range(Narrow.Model.Constraints, Unit.Assumed);
  for (const Feature &Each : Unit.Features)
    Narrow.Model.Features.emplace(Each.Name, Each);
  return Narrow;
}

static void noteFailure(llvm::Error Failure, const UnitJob &Job,
                        UnitResult &Result) {
  bool TooLarge = false;
  std::string Message = llvm::toString(llvm::handleErrors(
      std::move(Failure), [&](std::unique_ptr<llvm::StringError> Cause) {
        TooLarge = Cause->convertToErrorCode() == std::errc::value_too_large;
        return llvm::Error(std::move(Cause));
      }));
  Result.Text.clear();
  if (TooLarge && Job.ExcusesLimits && Job.What == Task::Lift &&
      Result.Findings.empty()) {
    Result.Status = UnitStatus::Partial;
    Result.Uncovered = Job.Presence;
    Result.Caveats.push_back(
        {{Job.Cmd.File, 1, 1},
         "not lifted: " + llvm::StringRef(Message).rsplit(": ").second.str()});
    return;
  }
  Result.Status = UnitStatus::Failed;
  Result.Failure = std::move(Message);
}

/// \p Objection is set if Clang fails where the build's GCC may not.
static UnitResult processFromOneSide(const UnitJob &Job, const Family &F,
                                     Solver &S,
                                     std::optional<Caveat> &Objection) {
  UnitResult Result;
  Result.File = Job.Cmd.File;
  Result.Directory = Job.Cmd.Directory;
  uint64_t Calls = S.calls(), GiveUps = S.giveUps();
  Pipeline Stages(Job, F, S, Result, /*MayAssume=*/true);
  llvm::Error Failure = Stages.run();
  if (S.giveUps() != GiveUps)
    Failure = solverGaveUp(Job, std::move(Failure));
  if (Failure)
    noteFailure(std::move(Failure), Job, Result);
  Objection = overruleErrors(Result, Job, F, S);
  if (!Objection && Stages.clangObjected())
    Objection = {{Job.Cmd.File, 1, 1}, Result.Failure};
  auto Key = [](const Caveat &C) { return std::tie(C.Where, C.Message); };
  llvm::sort(Result.Caveats, [&](auto &A, auto &B) { return Key(A) < Key(B); });
  Result.Caveats.erase(
      llvm::unique(Result.Caveats,
                   [&](auto &A, auto &B) { return Key(A) == Key(B); }),
      Result.Caveats.end());
  Result.Stats.SolverCalls += S.calls() - Calls;
  S.forget();
  return Result;
}

UnitResult processUnit(const UnitJob &Job, const Family &F, Solver &S) {
  std::optional<Caveat> Objection, Again;
  UnitResult Result = processFromOneSide(Job, F, S, Objection);
  if (!Objection || !gccOf(Job.Cmd) || !Job.Cmd.Builder->TakesItsSide)
    return Result;
  // The source may have other code for Clang.
  UnitResult Other = processFromOneSide(onClangSide(Job), F, S, Again);
  Other.Stats.Parses += Result.Stats.Parses;
  if (Again || Other.Status == UnitStatus::Failed)
    return Result;
  Other.Caveats.push_back(
      {Objection->Where, ClangSideNotice.str() + Objection->Message});
  return Other;
}

} // namespace reconfigure
