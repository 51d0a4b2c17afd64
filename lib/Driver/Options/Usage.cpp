#include "Options/Usage.h"
#include "reconfigure/Report/Json.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {

Error checkUsage(const Options &Opts) {
  StringRef Fault;
  if (!Opts.isProject() && Opts.Sources.empty())
    Fault = "no input: give FILE.c or -p BUILD, or --check in a project's "
            "folder; see --help";
  else if (!Opts.isProject() && Opts.Sources.size() > 1)
    Fault = "several files need -p BUILD, and compiler flags go after '--'";
  else if (Opts.Shards && ((Opts.Database.empty() && Opts.Project.empty()) ||
                           Opts.Output.empty()))
    Fault = "--shard needs -p BUILD and -o DIR";
  else if (Opts.Shards && !Opts.Merged.empty())
    Fault = "give only one of --shard and --merge";
  else if (Opts.isProject() && Opts.What == Task::Rewrite &&
           Opts.Output.empty() && !Opts.Warnings)
    Fault = "rewriting a project needs -o DIR";
  else if (!Opts.DotConfig.empty() && Opts.Kconfig.empty())
    Fault = "--dot-config needs --kconfig";
  else if (!Opts.Project.empty() &&
           (!Opts.Database.empty() || !Opts.Kconfig.empty()))
    Fault = "--project learns what -p and --kconfig would tell; give only one";
  else if (Opts.Project.empty() &&
           (!Opts.BuildSystem.empty() || !Opts.ConfigureArguments.empty()))
    Fault = "--build-system and --configure-arg need --project";
  else if (!Opts.Matrix.empty() &&
           (Opts.Project.empty() || Opts.Cover == (Opts.Sample > 0)))
    Fault = "--matrix needs --project, and either --cover or --sample";
  else if (Opts.Sample && (Opts.Matrix.empty() || !Opts.Warnings))
    Fault = "--sample needs --matrix, and --check or --test";
  else if (!Opts.Test && !Opts.Sanitizers.empty())
    Fault = "--sanitize needs --test";
  else if (Opts.Test &&
           (Opts.Project.empty() || Opts.What != Task::Rewrite || Opts.Shards ||
            !Opts.Merged.empty() || !Opts.Sources.empty()))
    Fault =
        "--test needs --project, and goes with no other task, file or shard";
  else if (Opts.Build && (Opts.What != Task::Rewrite || !Opts.isProject() ||
                          (Opts.Rewrite.Kind != Dialect::Run &&
                           Opts.Rewrite.Kind != Dialect::Firmware)))
    Fault = "--build needs --project or -p, the run or firmware dialect, and "
            "no other task";
  else if ((Opts.Build && Opts.Project.empty()) == Opts.LinkCommand.empty())
    Fault = "--link goes with -p and --build, as in --link='cc -o prog {} -lm'";
  else if (Opts.Build && !Opts.Project.empty() &&
           (!Opts.Sources.empty() || !Opts.Excluded.empty()))
    Fault =
        "--build builds every target, so it takes no files and no --exclude";
  return Fault.empty() ? Error::success() : createStringError(Fault);
}

Error prepareCheck(Session &S, Report &Baseline) {
  Options &Opts = S.Opts;
  if (Opts.Warnings && Opts.What == Task::Lift && !Opts.Cover && !Opts.Shards &&
      !Opts.Output.empty())
    return createStringError("--check and --analyze write no program, so -o "
                             "has no use; see --report");
  if (!Opts.Baseline.empty() && !Opts.Warnings)
    return createStringError("--baseline needs --check or --analyze");
  if (!Opts.Since.empty() &&
      (!Opts.Warnings || Opts.What != Task::Lift || Opts.Cover))
    return createStringError("--since needs --check or --analyze");
  if (!Opts.Since.empty() && (Opts.Shards || !Opts.Merged.empty()))
    return createStringError("--since cannot be used with shards");
  for (AnalyzerKind Kind : Opts.Check.Analyzers)
    if (Error E = checkInstalled(Kind))
      return E;
  for (AnalyzerKind Kind : make_first_range(Opts.Check.Analysis.Arguments))
    if (!Opts.Check.Analyzers.contains(Kind))
      say("warning", "--analyzer-arg for " + analyzerName(Kind) +
                         " has no use without --analyze=" + analyzerName(Kind));
  Opts.Check.Analysis.Entry = Opts.Rewrite.Entry;
  Opts.Check.KeepText = !Opts.Html.empty();
  if (Opts.Baseline.empty())
    return Error::success();
  S.Files.addInput(Opts.Baseline);
  auto Text = MemoryBuffer::getFile(Opts.Baseline);
  if (!Text)
    return createStringError("cannot read '" + Opts.Baseline +
                             "': " + Text.getError().message());
  return readReport((*Text)->getBuffer(), Opts.Baseline).moveInto(Baseline);
}

} // namespace reconfigure
