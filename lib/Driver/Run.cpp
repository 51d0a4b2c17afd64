#include "Run.h"
#include "Build/Steps.h"
#include "Execution/Merge.h"
#include "Kernel/Kernel.h"
#include "Options/Usage.h"
#include "Output/Output.h"
#include "Since/Compare.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

static void enableTraces(StringRef Names) {
  std::vector<std::string> Types;
  for (StringRef Name : split(Names, ','))
    Types.push_back(Name.str());
  auto Pointers =
      to_vector(map_range(Types, [](auto &T) { return T.c_str(); }));
  DebugFlag = true;
  setCurrentDebugTypes(Pointers.data(), Pointers.size());
}

bool start(Run &R, ArrayRef<const char *> Words) {
  Session &S = R.S;
  const Options &Opts = S.Opts;
  bool Bad = S.fail(parseCommandLine(S.Opts, Words));
  if (!Opts.DebugOnly.empty())
    enableTraces(Opts.DebugOnly);

  // The report is written whatever else fails, but never over one of these.
  for (const auto *Paths : {&Opts.Sources, &Opts.FeatureModels,
                            &Opts.ConfigHeaders, &Opts.Libraries})
    S.Files.addInputs(*Paths);
  for (StringRef Flag : Opts.CompilerFlags)
    if (Flag.consume_front("@"))
      S.Files.addInput(Flag);
  for (const std::string &Path :
       {Opts.Settings, Opts.Database, Opts.Database + "/compile_commands.json",
        Opts.Kconfig, Opts.DotConfig, Opts.UnitConditions})
    S.Files.addInput(Path);
  return !Bad;
}

bool linksUnits(const Run &R) {
  // What a kernel links depends on modules, exports and assembly too, so that
  // is left to runs over a database and a few options.
  return R.S.Opts.isProject() &&
         (R.S.Opts.What == Task::Rewrite || R.S.Opts.What == Task::Lift) &&
         (!R.V.ChecksKernel ||
          (R.V.Selected.restricts() && R.P.Whole && !R.P.Kernel));
}

/// A file that no configuration compiles has errors like any other, where the
/// real build is asked about them later, or is known to leave the file out.
static void acceptBrokenUnits(Run &R) {
  bool Checks = R.S.Opts.Warnings;
  for (Unit &U : R.P.Units)
    if (U.failed() && !U.Result.Broken.isFalse() &&
        (R.P.Build
             ? linksUnits(R) && (Checks || !U.Presence.isTrue())
             : Checks && R.V.Kconfig && !U.Presence.holds(R.V.BuildValues)) &&
        R.V.Logic->implies(U.Presence, U.Result.Broken)) {
      U.Result.Status = UnitStatus::Complete;
      U.Result.Failure.clear();
    }
}

Error process(Run &R, ArrayRef<const char *> Words) {
  Session &S = R.S;
  Project &P = R.P;
  Variability &V = R.V;
  const Options &Opts = S.Opts;
  if (!Opts.Merged.empty() && !Opts.Shards)
    if (Error E = prepareMerge(S, P, Words))
      return E;
  if (Error E = checkUsage(Opts))
    return E;
  if (Error E = prepareCheck(S, R.Baseline))
    return E;
  {
    TimeTraceScope Scope("Read the project");
    if (Error E = findUnits(S, P))
      return E;
    if (Error E = loadFeatures(S, P, V))
      return E;
  }
  if (P.Kernel)
    if (Error E = chooseKernelUnits(R))
      return E;
  // The headers that a build has just generated are older than any unit's work.
  S.Cache.Stamps = {};
  nameUnits(S, P);
  if (!Opts.Since.empty() && !P.Units.empty() && !P.Kernel)
    if (Error E = keepReachedUnits(R))
      return E;
  if (Error E = checkOutputs(R))
    return E;
  if (Opts.What == Task::Variant)
    if (Error E = checkVariant(S, P, V, /*UnitsRead=*/false))
      return E;

  bool Links = linksUnits(R);
  if (Links)
    for (Unit &U : P.Units)
      U.Plan.emplace();
  R.Work.liftAll();
  if (R.Change && !interruption())
    if (Error E = checkRevision(R))
      return E;
  if (interruption())
    return Error::success();
  bool AllRead = P.Whole && !Opts.Shards && P.Unreached.empty();
  if (AllRead && Opts.What != Task::ListFeatures)
    if (Error E = checkGuessedFeatures(P, V))
      return E;
  if (Opts.What == Task::Variant &&
      none_of(P.Units, std::mem_fn(&Unit::failed)))
    if (Error E = checkVariant(S, P, V, /*UnitsRead=*/true))
      return E;
  if (!Opts.Shards)
    acceptBrokenUnits(R);
  if (Links && !Opts.Shards)
    if (Error E = P.Build ? linkTargets(R) : R.Linked.link(R.Work))
      return E;
  if (AllRead)
    warnOfIdleOptions(S, P, V);
  return writeOutputs(R);
}

} // namespace reconfigure
