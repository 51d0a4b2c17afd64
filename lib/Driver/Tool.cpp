#include "reconfigure/Driver/Tool.h"
#include "Run.h"
#include "llvm/Config/llvm-config.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

static Error checkUsage(const Options &Opts) {
  StringRef Fault;
  if (!Opts.isProject() && Opts.Sources.empty())
    Fault = "no input: give FILE.c or -p BUILD; see --help";
  else if (!Opts.isProject() && Opts.Sources.size() > 1)
    Fault = "several files need -p BUILD, and compiler flags go after '--'";
  else if (Opts.Shards && (Opts.Database.empty() || Opts.Output.empty()))
    Fault = "--shard needs -p BUILD and -o DIR";
  else if (Opts.Shards && !Opts.Merged.empty())
    Fault = "give only one of --shard and --merge";
  else if (Opts.isProject() && Opts.What == Task::Rewrite &&
           Opts.Output.empty() && !Opts.Warnings)
    Fault = "rewriting a project needs -o DIR";
  else if (!Opts.DotConfig.empty() && Opts.Kconfig.empty())
    Fault = "--dot-config needs --kconfig";
  return Fault.empty() ? Error::success() : createStringError(Fault);
}

static Error process(Run &R, ArrayRef<const char *> Words) {
  if (!R.Opts.Merged.empty() && !R.Opts.Shards)
    if (Error E = prepareMerge(R, Words))
      return E;
  if (Error E = checkUsage(R.Opts))
    return E;
  if (Error E = prepareCheck(R))
    return E;
  const Options &Opts = R.Opts;
  {
    TimeTraceScope Scope("Read the project");
    if (Error E = findUnits(R))
      return E;
    if (Error E = loadFeatures(R))
      return E;
  }
  nameUnits(R);
  if (Error E = checkOutputs(R))
    return E;
  if (Opts.What == Task::Variant)
    if (Error E = checkVariant(R, /*UnitsRead=*/false))
      return E;

  bool Links = Opts.isProject() &&
               (Opts.What == Task::Rewrite || Opts.What == Task::Lift);
  if (Links)
    for (Unit &U : R.Units)
      U.Plan.emplace();
  liftUnits(R);
  if (R.Whole && !Opts.Shards && Opts.What != Task::ListFeatures)
    if (Error E = checkGuessedFeatures(R))
      return E;
  if (Opts.What == Task::Variant && none_of(R.Units, [](auto &U) {
        return U.Result.Status == UnitStatus::Failed;
      }))
    if (Error E = checkVariant(R, /*UnitsRead=*/true))
      return E;
  if (Links && !Opts.Shards)
    if (Error E = linkUnits(R))
      return E;
  if (R.Whole && !Opts.Shards)
    warnOfIdleOptions(R);
  return writeOutputs(R);
}

int runTool(ArrayRef<const char *> Words) {
  Run R;
  const Options &Opts = R.Opts;
  bool Bad = R.fail(parseCommandLine(R.Opts, Words));
  if (Opts.Help)
    printHelp(outs());
  else if (Opts.Version)
    outs() << "clang-reconfigure " RECONFIGURE_VERSION
              " (LLVM " LLVM_VERSION_STRING ")\n";
  if (Opts.Help || Opts.Version)
    return Bad ? Failure : Done;

  // The report is written whatever else fails, but never over one of these.
  for (const auto *Paths : {&Opts.Sources, &Opts.FeatureModels,
                            &Opts.ConfigHeaders, &Opts.Libraries})
    R.Files.addInputs(*Paths);
  for (StringRef Flag : Opts.CompilerFlags)
    if (Flag.consume_front("@"))
      R.Files.addInput(Flag);
  for (const std::string &Path :
       {Opts.Settings, Opts.Database, Opts.Database + "/compile_commands.json",
        Opts.Kconfig, Opts.DotConfig, Opts.UnitConditions})
    R.Files.addInput(Path);

  bool Traced = !Opts.TimeTrace.empty();
  if (Traced)
    Trace::start();
  if (!Bad)
    R.fail(process(R, Words));
  ExitStatus Status = conclude(R);
  if (Traced) {
    R.Profile.add(Trace::stop());
    if (R.fail(R.Files.writeResults(Opts.TimeTrace, R.Profile.str())))
      return Failure;
  }
  return Status;
}

} // namespace reconfigure
