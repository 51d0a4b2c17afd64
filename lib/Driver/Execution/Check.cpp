#include "reconfigure/Driver/Check.h"
#include "Execution/Verdict.h"
#include "reconfigure/Driver/Database.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Program.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

void add(UnitResult &Unit, Analysis More) {
  append_range(Unit.Findings, More.Findings);
  append_range(Unit.Unanalyzed, More.Gaps);
  Unit.Stats.Parses += More.VariantRuns;
  Unit.CutShort |= More.CutShort;
}

Subject subject(const UnitJob &Job, const Family &F, const UnitResult &Unit) {
  Subject In{Job.Cmd, F, Job.Presence, Unit, Job.Cmd.Flags};
  if (Unit.HoldsForcedIncludes)
    dropForcedIncludes(In.RewrittenFlags);
  return In;
}

/// If only the rewriting fails, the analyzers still get the unit's variants.
UnitResult rewrite(UnitJob Job, Dialect Kind, const Family &F, Solver &S) {
  Job.What = Task::Rewrite;
  Job.Options.Kind = Kind;
  Job.Options.Plan = nullptr;
  UnitResult Rewritten = processUnit(Job, F, S);
  if (Rewritten.Status != UnitStatus::Failed ||
      !S.satisfiable(Job.Presence && !Rewritten.Broken))
    return Rewritten;
  Job.What = Task::Lift;
  UnitResult Lifted = processUnit(Job, F, S);
  Lifted.Stats.Parses += Rewritten.Stats.Parses;
  Lifted.CutShort |= Rewritten.CutShort;
  if (Lifted.Status != UnitStatus::Failed)
    Lifted.Unanalyzed.push_back(
        {{Job.Cmd.File},
         "only some variants were analyzed: " + Rewritten.Failure});
  return Lifted;
}

/// For an analyzer that brings system headers of its own.
Analysis analyzeApart(AnalyzerKind Kind, UnitJob Job, const UnitResult &Unit,
                      const Family &F, Solver &S,
                      const AnalyzeOptions &Options) {
  std::string Name = analyzerName(Kind).str();
  auto Refuse = [&](const std::string &Cause) {
    return Analysis{{}, {{{Job.Cmd.File}, Name + " did not run: " + Cause}}};
  };
  if (Error E = commandFor(Kind, Job.Cmd).moveInto(Job.Cmd))
    return Refuse(toString(std::move(E)));

  UnitResult Own = rewrite(Job, dialectFor(Kind), F, S);
  // The errors that only its headers cause.
  std::vector<Caveat> Gaps = std::move(Own.Unanalyzed);
  for (const Finding &Error : Own.Findings)
    if (Formula Lost = Error.Condition && !Unit.Broken;
        Error.Level == Severity::Error && S.satisfiable(Job.Presence && Lost)) {
      Formula When = S.simplify(Own.Broken && !Unit.Broken);
      Gaps.push_back(
          {Error.Where,
           Name + " did not run" +
               (When.isTrue() ? "" : " when " + When.widened().str()) +
               ": with its C library, " + Error.Message});
      break;
    }
  if (Own.Status == UnitStatus::Failed)
    return {.Gaps = Gaps.empty() ? Refuse(Own.Failure).Gaps : Gaps,
            .CutShort = Own.CutShort};
  if (Own.Status == UnitStatus::Partial)
    Gaps.push_back({{Job.Cmd.File},
                    Name + " saw only some variants when " +
                        Own.Uncovered.widened().str()});
  Own.Broken = Own.Broken || Unit.Broken;
  Analysis Result = analyze(Kind, subject(Job, F, Own), S, Options);
  append_range(Result.Gaps, Gaps);
  Result.VariantRuns += Own.Stats.Parses;
  Result.CutShort |= Own.CutShort;
  return Result;
}

/// A store to a variable that is reported as unused is the same fault again.
void dropStoresToUnused(UnitResult &Unit, Solver &S) {
  std::map<Place, Formula> Unused;
  for (const Finding &F : Unit.Findings)
    if (F.Confirmed && F.Check == "-Wunused-variable")
      Unused.emplace(F.Where, F.Condition);
  erase_if(Unit.Findings, [&](const Finding &F) {
    auto It = Unused.find(F.Where);
    return F.Check == "deadcode.DeadStores" && It != Unused.end() &&
           S.implies(F.Condition, It->second);
  });
}

/// Both Clang and the build's compiler give most warnings.
void dropRepeatedWarnings(UnitResult &Unit, Solver &S) {
  using Site = std::tuple<std::string, unsigned, std::string>;
  std::multimap<Site, Formula> Given;
  for (const Finding &F : Unit.Findings)
    if (F.Analyzer.empty() && F.Confirmed)
      Given.emplace(Site(F.Where.File, F.Where.Line, F.Check), F.Condition);
  erase_if(Unit.Findings, [&](const Finding &F) {
    return !F.Analyzer.empty() &&
           any_of(make_range(
                      Given.equal_range({F.Where.File, F.Where.Line, F.Check})),
                  [&](const auto &Each) {
                    return S.implies(F.Condition && !Unit.Broken, Each.second);
                  });
  });
}

bool readsClangDialect(AnalyzerKind Kind) {
  return dialectFor(Kind) == Dialect::Clang;
}

/// Replaces the unit's warnings by confirmed ones, and adds the analyzers'.
void examine(UnitResult &Unit, const UnitJob &Job, const Family &F, Solver &S,
             const CheckOptions &Options) {
  Subject In = subject(Job, F, Unit);
  std::vector<Finding> Leads;
  for (Finding &Found : std::exchange(Unit.Findings, {}))
    (Found.Level == Severity::Warning ? Leads : Unit.Findings)
        .push_back(std::move(Found));
  if (const auto &Files = Options.Analysis.WarnedFiles; !Files.empty())
    erase_if(Leads, [&](const Finding &Lead) {
      return !is_contained(Files, Lead.Where.File);
    });
  if (Options.OnErrors)
    Options.OnErrors(Unit);
  {
    TimeTraceScope Scope("Check warnings");
    add(Unit, checkWarnings(Leads, In, S, Options.Analysis));
    overruleWarnings(Unit, Job, F, S);
  }
  for (AnalyzerKind Kind : Options.Analyzers) {
    TimeTraceScope Scope("Analyze", analyzerName(Kind));
    add(Unit, readsClangDialect(Kind)
                  ? analyze(Kind, In, S, Options.Analysis)
                  : analyzeApart(Kind, Job, Unit, F, S, Options.Analysis));
  }
  dropStoresToUnused(Unit, S);
  dropRepeatedWarnings(Unit, S);
}

} // namespace

std::string CheckOptions::key() const {
  std::string Key;
  raw_string_ostream OS(Key);
  OS << Analysis.Entry << ' ' << Analysis.Seconds << ' ' << Analysis.Effort
     << ' ' << KeepText;
  for (AnalyzerKind Kind : Analyzers) {
    OS << '\n' << analyzerName(Kind);
    sys::fs::file_status Status;
    if (auto Path = sys::findProgramByName(analyzerName(Kind));
        Kind != AnalyzerKind::Clang && Path && !sys::fs::status(*Path, Status))
      OS << ' ' << Status.getSize() << ' '
         << Status.getLastModificationTime().time_since_epoch().count();
    if (auto It = Analysis.Arguments.find(Kind); It != Analysis.Arguments.end())
      for (const std::string &Argument : It->second)
        OS << '\0' << Argument;
  }
  return Key;
}

UnitResult checkUnit(const UnitJob &Job, const Family &F, Solver &S,
                     const CheckOptions &Given) {
  // Lifting may use up the unit's time, so the search gets as much again.
  CheckOptions Options = Given;
  Options.Analysis.OneOfMany = Job.Options.Plan;
  for (const Place &Sliced : Job.Subjects)
    if (!Sliced.Line)
      Options.Analysis.WarnedFiles.push_back(Sliced.File);
  if (Job.MaxSeconds > 0)
    Options.Analysis.Deadline =
        std::chrono::steady_clock::now() +
        std::chrono::ceil<std::chrono::milliseconds>(
            std::chrono::duration<double>(2 * std::min(Job.MaxSeconds, 1e6)));
  bool Checks = Job.Warnings && Job.What == Task::Lift;
  // The compiler reads variants, so only analyzers and the page need a rewrite.
  UnitResult Unit = Checks && ((Job.Options.Plan && Options.KeepText) ||
                               any_of(Options.Analyzers, readsClangDialect))
                        ? rewrite(Job, Dialect::Clang, F, S)
                        : processUnit(Job, F, S);
  Unit.Presence = Job.Presence;
  if (!Checks || Unit.Status == UnitStatus::Failed ||
      (Unit.Status == UnitStatus::Partial &&
       S.implies(Job.Presence, Unit.Uncovered)))
    return Unit;

  const UnitJob &AsRead = tookClangSide(Unit) ? onClangSide(Job) : Job;
  if (Unit.Assumed.empty()) {
    examine(Unit, AsRead, F, S, Options);
  } else {
    Family Narrow = narrow(F, Unit);
    Solver Rules(Narrow.Model);
    examine(Unit, AsRead, Narrow, Rules, Options);
  }
  if (!Options.KeepText)
    Unit.Text.clear();
  return Unit;
}

} // namespace reconfigure
