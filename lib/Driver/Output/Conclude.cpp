//===- Conclude.cpp - The report and the exit status ----------------------===//

#include "../Report/Tests.h"
#include "Build/Steps.h"
#include "Infer/Decided.h"
#include "Kernel/Kernel.h"
#include "Output/Formats.h"
#include "Output/Output.h"
#include "Since/Compare.h"
#include "reconfigure/Analyze/Coverage.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

static std::vector<Finding> decidedRegions(Run &R, ArrayRef<UnitResult> Units) {
  const Options &Opts = R.S.Opts;
  bool Narrowed = !Opts.Features.empty() || !Opts.Fixed.empty();
  std::vector<Finding> Found =
      regionFindings(Units, *R.V.Logic, R.V.Kconfig && Narrowed, R.V.Texts);
  // A unit that was left out, or that failed, may read the rest of a header.
  bool AllRead = R.P.Whole && none_of(R.P.Units, [](const Unit &U) {
                   return U.Result.Regions.empty() &&
                          U.Result.Status != UnitStatus::Complete;
                 });
  erase_if(Found, [&](const Finding &F) {
    // After a missing header, the macros are not what they would be.
    if (any_of(Units, [&](const UnitResult &U) {
          return U.File == F.Where.File && !U.Broken.isFalse() &&
                 !F.Condition.isFalse() &&
                 R.V.Logic->implies(F.Condition && U.Presence, U.Broken);
        }))
      return true;
    if (R.V.Kconfig && is_contained(R.V.ConfigHeaders, realPath(F.Where.File)))
      return true;
    return (!AllRead || (R.Change && !R.Change->touches(F.Where.File))) &&
           none_of(Units, [&](auto &U) { return U.File == F.Where.File; });
  });
  if (Found.empty())
    return Found;
  StringSet<> Held;
  if (R.V.Kconfig)
    for (const KconfigOption &Option : R.V.Kconfig->Options)
      if (!R.V.Fam.Model.Features.contains(Option.Name))
        Held.insert(Option.Name);
  keepDecidedRegions(Found, R.V.survey(R.P), R.V.Fam, Units, Held);
  return Found;
}

Report gatherResults(Run &R, Solver &Allowed) {
  std::vector<UnitResult> Units;
  for (const Unit &U : R.P.Units)
    // After bad input, units are never started.
    if (!U.Result.File.empty()) {
      Units.push_back(U.Result);
      if (!R.V.ChecksKernel)
        moveWitnessesNearBuild(Units.back().Findings, U.Presence,
                               U.Result.Broken || U.Result.Uncovered, Allowed);
    }
  std::vector<Finding> Others = R.Linked.Faults.Findings;
  moveWitnessesNearBuild(Others, Formula(), Formula::truth(false), Allowed);
  if (R.S.Opts.Warnings && R.S.Opts.What == Task::Lift && !R.S.Opts.Shards &&
      !R.V.HoldsPlatform && !R.V.ChecksKernel)
    append_range(Others, decidedRegions(R, Units));
  Report Results = makeReport(absolutePath("."), std::move(Units),
                              std::move(Others), *R.V.Logic);
  leaveOutExclusions(Results, Allowed);
  return Results;
}

/// The baseline may have varied macros that this run holds. Its findings then
/// count only for the build's value.
static void holdInBaseline(Run &R) {
  StringSet<> Held;
  Configuration Build = R.V.Fam.Model.Build.value_or(R.V.BuildValues);
  for (const Unit &U : R.P.Units)
    for (const MacroInfo &M : U.Result.Macros)
      if (!M.Varies && !R.V.Fam.Model.Features.contains(M.Name))
        Held.insert(M.Name);
  for (Finding &F : R.Baseline.Findings)
    F.Condition = F.Condition.substitute([&](StringRef Name) {
      return Held.contains(Name)
                 ? Formula::number(Formula::name(Name).evaluate(Build))
                 : Formula::name(Name);
    });
}

/// Warnings are the business of --check, unless they fail the build.
static void addTestResults(Run &R, Report &Results, Solver &Allowed) {
  erase_if(Results.Findings,
           [](const Finding &F) { return F.Level == Severity::Warning; });
  std::vector<Finding> Found;
  if (!R.Marks || R.S.fail(runTests(R, Results).moveInto(Found)))
    return;
  Report Own = makeReport(Results.Root, {}, std::move(Found), Allowed);
  applyBaseline(Own, R.Baseline, Allowed);
  append_range(Results.Findings, Own.Findings);
}

Report writeResults(Run &R) {
  // A large model takes time to encode again.
  std::optional<FeatureModel> Model = modelWithExclusions(R);
  std::optional<Solver> Stricter;
  Solver &Allowed = Model ? Stricter.emplace(*Model) : *R.V.Logic;
  Report Results = gatherResults(R, Allowed);
  holdInBaseline(R);
  applyBaseline(Results, R.Baseline, Allowed);
  if (R.Earlier)
    keepNewFindings(Results, R, Allowed);
  setAsideMissingLibraries(Results, R);
  if (R.P.Build && !R.S.Opts.Shards)
    R.S.fail(confirmFindings(R, Results, Allowed));
  if (R.V.ChecksKernel && !R.S.Opts.Shards)
    R.S.fail(confirmKernelFindings(R, Results));
  if (R.S.Opts.Warnings && !R.P.Build && !R.V.ChecksKernel)
    doubtGeneratedNames(Results, R);
  if (R.S.Opts.Warnings)
    leaveOutEarlierErrors(Results, Allowed);
  if (R.S.Opts.Test && !wasSurprised(R))
    addTestResults(R, Results, Allowed);
  if (R.S.Opts.Warnings &&
      (!Results.Units.empty() || R.Change || interruption()))
    Results.Scope = scopeOf(R);
  if (R.S.Opts.Sample && !R.S.Opts.Shards && !Results.Units.empty())
    R.S.fail(writeSample(R, Allowed));
  if (!R.S.Opts.Witnesses.empty())
    R.S.fail(writeWitnesses(R, Results));
  if (!R.V.ChecksKernel)
    completeWitnesses(Results, *R.V.Logic);
  // The JSON report comes last, so that it tells of the others' failures.
  for (const ReportFormat &Format : reverse(reportFormats())) {
    Results.Errors = R.S.Errors;
    std::string Path = Format.path(R.S.Opts), Text;
    if (Path.empty())
      continue;
    raw_string_ostream OS(Text);
    Format.Write(Results, R.V.Fam.Model, OS);
    R.S.fail(R.S.Files.writeResults(Path, Text));
  }
  return Results;
}

static size_t countUnits(const Report &Results, UnitStatus Status) {
  return count_if(Results.Units, [&](auto &U) { return U.Status == Status; });
}

void printResults(const Run &R, const Report &Results) {
  errs().enable_colors(errs().has_colors());
  printReport(Results, R.V.Fam.Model, errs(),
              {.Unconfirmed = R.S.Opts.ShowUnconfirmed,
               .Paths = R.S.Opts.ShowPaths,
               .Caveats = !R.S.Opts.Warnings || R.S.Opts.Test});
  if (R.S.Opts.Stats && !Results.Units.empty())
    printStats(R, errs());
  printTests(Results, errs());
  if (Results.Scope)
    printScope(*Results.Scope, errs());

  if (R.S.Opts.isProject() && !Results.Units.empty())
    errs() << Results.Units.size()
           << (Results.Units.size() == 1 ? " unit: " : " units: ")
           << countUnits(Results, UnitStatus::Complete) << " complete, "
           << countUnits(Results, UnitStatus::Partial) << " partial, "
           << countUnits(Results, UnitStatus::Failed) << " failed; "
           << summarizeFindings(Results) << '\n';
  else if (Results.Scope)
    errs() << summarizeFindings(Results) << '\n';
}

ExitStatus exitStatus(const Run &R, const Report &Results) {
  if (int Signal = interruption())
    return ExitStatus(128 + Signal);
  if (!R.S.Errors.empty() || countUnits(Results, UnitStatus::Failed))
    return Failure;
  if (R.S.Opts.Warnings && R.S.Opts.FailOn && fails(Results, *R.S.Opts.FailOn))
    return Found;
  return reachedLimit(Results) || R.S.LeftOutUnits ? Limited : Done;
}

} // namespace reconfigure
