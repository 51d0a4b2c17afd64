#include "Options/OptionTable.h"
#include "Output/Formats.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringSwitch.h"

using namespace llvm;

namespace reconfigure {
namespace {

Error assign(bool &Field, const Argument &Arg) {
  Field = *Arg.Value == "true";
  return Error::success();
}

Error assign(std::string &Field, const Argument &Arg) {
  Field = *Arg.Value;
  return Error::success();
}

Error assign(std::vector<std::string> &Field, const Argument &Arg) {
  if (!is_contained(Field, *Arg.Value))
    Field.push_back(*Arg.Value);
  return Error::success();
}

Error assign(std::vector<Argument> &Field, const Argument &Arg) {
  if (none_of(Field, [&](auto &Old) { return Old.Value == Arg.Value; }))
    Field.push_back(Arg);
  return Error::success();
}

Error assign(unsigned &Field, const Argument &Arg) {
  if (StringRef(*Arg.Value).getAsInteger(10, Field))
    return createStringError("expected a whole number");
  return Error::success();
}

Error assign(double &Field, const Argument &Arg) {
  if (StringRef(*Arg.Value).getAsDouble(Field) || !(Field >= 0 && Field < 1e8))
    return createStringError("expected a number from 0 to 99999999");
  return Error::success();
}

template <auto Field> Error set(Options &Opts, const Argument &Arg) {
  return assign(Opts.*Field, Arg);
}

template <auto Field> Error setLimit(Options &Opts, const Argument &Arg) {
  if (Error E = assign(Opts.Rewrite.*Field, Arg))
    return E;
  if (Opts.Rewrite.*Field == 0)
    return createStringError("expected at least 1");
  return Error::success();
}

/// Selects a task that prints something other than the rewritten program.
template <Task What> Error setTask(Options &Opts, const Argument &Arg) {
  if constexpr (What == Task::Variant)
    Opts.Variant = *Arg.Value;
  else if (*Arg.Value == "false")
    return Error::success();
  if (Opts.What != What && Opts.What != Task::Rewrite &&
      Opts.What != Task::Lift)
    return createStringError("give only one of --list-features, --variant and "
                             "--dump-choices");
  Opts.What = What;
  return Error::success();
}

Error setDialect(Options &Opts, const Argument &Arg) {
  auto Kind = StringSwitch<std::optional<Dialect>>(*Arg.Value)
                  .Case("run", Dialect::Run)
                  .Case("firmware", Dialect::Firmware)
                  .Case("clang", Dialect::Clang)
                  .Case("frama-c", Dialect::FramaC)
                  .Case("svcomp", Dialect::SVComp)
                  .Case("llbmc", Dialect::LLBMC)
                  .Default(std::nullopt);
  if (!Kind)
    return createStringError(
        "expected run, firmware, clang, frama-c, svcomp or llbmc");
  Opts.Rewrite.Kind = *Kind;
  return Error::success();
}

Error setSelection(Options &Opts, const Argument &Arg) {
  Opts.Select = Arg.Value.value_or("");
  return Error::success();
}

/// Selects a task that needs the choice tree and no program.
template <auto Field> Error setLifting(Options &Opts, const Argument &Arg) {
  Opts.*Field = Arg.Value != "false";
  if (Opts.What == Task::Rewrite || Opts.What == Task::Lift)
    Opts.What = Opts.Warnings || Opts.Cover ? Task::Lift : Task::Rewrite;
  return Error::success();
}

Error setTest(Options &Opts, const Argument &Arg) {
  Opts.TestCommand = *Arg.Value;
  Opts.Test = Opts.Build = Opts.Warnings = true;
  return Error::success();
}

Error setSanitizers(Options &Opts, const Argument &Arg) {
  for (StringRef Name : split(*Arg.Value, ','))
    if (!is_contained({"address", "undefined", "leak", "thread", "memory"},
                      Name))
      return createStringError(
          "expected address, undefined, leak, thread or memory");
  return assign(Opts.Sanitizers, Arg);
}

template <auto Field> Error setPositive(Options &Opts, const Argument &Arg) {
  if (Error E = assign(Opts.*Field, Arg))
    return E;
  return Opts.*Field ? Error::success()
                     : createStringError("expected at least 1");
}

Error setAnalyzers(Options &Opts, const Argument &Arg) {
  StringRef List = *Arg.Value;
  // A settings file or a plugin's argument may give it as a flag.
  if (List.empty() || List == "true")
    List = analyzerName(AnalyzerKind::Clang);
  Opts.Check.Analyzers.clear();
  if (List != "false")
    for (StringRef Name : split(List, ',')) {
      Expected<AnalyzerKind> Kind = parseAnalyzer(Name.trim());
      if (!Kind)
        return Kind.takeError();
      Opts.Check.Analyzers.insert(*Kind);
    }
  return setLifting<&Options::Warnings>(Opts, Arg);
}

Error addAnalyzerArgument(Options &Opts, const Argument &Arg) {
  auto [Name, Passed] = StringRef(*Arg.Value).split('=');
  if (Passed.empty())
    return createStringError("expected ANALYZER=ARGUMENT");
  Expected<AnalyzerKind> Kind = parseAnalyzer(Name);
  if (!Kind)
    return Kind.takeError();
  Opts.Check.Analysis.Arguments[*Kind].push_back(Passed.str());
  return Error::success();
}

template <auto Field> Error setAnalysis(Options &Opts, const Argument &Arg) {
  unsigned &Value = Opts.Check.Analysis.*Field;
  if (StringRef(*Arg.Value).getAsInteger(10, Value) || !Value || Value > 999999)
    return createStringError("expected a whole number from 1 to 999999");
  return Error::success();
}

Error addConfigureArgument(Options &Opts, const Argument &Arg) {
  // One may be the value of the one before it, and so be repeated.
  Opts.ConfigureArguments.push_back(*Arg.Value);
  return Error::success();
}

Error setEntry(Options &Opts, const Argument &Arg) {
  return assign(Opts.Rewrite.Entry, Arg);
}

Error setFailOn(Options &Opts, const Argument &Arg) {
  if (Arg.Value == "never")
    Opts.FailOn.reset();
  else if (Arg.Value == "error" || Arg.Value == "warning")
    Opts.FailOn = Arg.Value == "error" ? Severity::Error : Severity::Warning;
  else
    return createStringError("expected warning, error or never");
  return Error::success();
}

Error setQueryDriver(Options &Opts, const Argument &Arg) {
  // The settings come with the project, as the compiler does.
  if (!Arg.Origin.empty())
    return createStringError("this can be given only on the command line");
  Opts.QueryDrivers.push_back(absolutePath(*Arg.Value));
  return Error::success();
}

Error setShard(Options &Opts, const Argument &Arg) {
  auto [Index, Count] = StringRef(*Arg.Value).split('/');
  if (Index.getAsInteger(10, Opts.Shard) ||
      Count.getAsInteger(10, Opts.Shards) || Opts.Shard == 0 ||
      Opts.Shard > Opts.Shards)
    return createStringError("expected I/N, with I from 1 to N");
  return Error::success();
}

constexpr unsigned Path = OptionInfo::Path, Decisive = OptionInfo::Decisive,
                   OptionalValue = OptionInfo::OptionalValue;

Error setReportPath(Options &Opts, const Argument &Arg) {
  for (const ReportFormat &Format : reportFormats())
    if (Format.Option == Arg.Name)
      Format.setPath(Opts, *Arg.Value);
  return Error::success();
}

std::vector<OptionInfo> withReportFormats(ArrayRef<OptionInfo> Others) {
  std::vector<OptionInfo> All;
  for (const ReportFormat &Format : reportFormats())
    All.push_back({Format.Option, "FILE", Path, Format.Help, setReportPath});
  append_range(All, Others);
  return All;
}

} // namespace

ArrayRef<OptionGroup> optionTable() {
  static const std::string AnalyzeHelp = [] {
    std::string Text = "--check, then run these on the rewritten program: ";
    for (ListSeparator Comma; AnalyzerKind Kind : allAnalyzers())
      Text += (StringRef(Comma) + analyzerName(Kind) +
               (Kind == AnalyzerKind::Clang ? " (the default)" : ""))
                  .str();
    return Text + ".";
  }();
  // clang-format off
  static const OptionGroup Table[] = {
    {"Input and output", {
      {"o", "PATH", Path,
       "The output: a file, or with -p a folder. Default: standard output.",
       set<&Options::Output>},
      {"p", "BUILD", Path,
       "A compile_commands.json or compile_flags.txt, or the folder that holds it.",
       set<&Options::Database>},
      {"project", "DIR", Path | Decisive,
       "A source tree or a configured build folder, whose build system is run to "
       "learn its options. Default, with no other input: the working directory.",
       set<&Options::Project>},
      {"build-system", "NAME", Decisive,
       "Where a project has several: cmake, meson, autoconf, kconfig or make.",
       set<&Options::BuildSystem>},
      {"configure-arg", "ARG", Decisive,
       "Pass one argument to the project's build system.",
       addConfigureArgument},
      {"exclude", "GLOB", Decisive,
       "Leave out the database's files that match, such as 'tests/*'.",
       set<&Options::Excluded>},
      {"library", "FILE", Path | Decisive,
       "A library, object or linker script that the program links with, "
       "besides libc.",
       set<&Options::Libraries>},
      {"query-driver", "GLOB", Path | Decisive,
       "Allow a compiler inside the project to be run, and to read the "
       "project's specs files.",
       setQueryDriver},
      {"settings", "FILE", Path | Decisive,
       "Read this file in place of the nearest .clang-reconfigure.",
       set<&Options::Settings>},
      {"no-settings", "", Decisive, "Read no .clang-reconfigure.",
       set<&Options::NoSettings>},
    }},
    {"Features (by default, the macros that the code tests but does not set)", {
      {"feature", "NAME[=LO..HI]", Decisive,
       "A macro that varies: undefined or 1, or an integer in a range. A "
       "Boolean NAME may be a glob. Once one is given, only those given vary.",
       set<&Options::Features>},
      {"free", "NAME[=LO..HI]", Decisive,
       "Like --feature, but the others still vary. In a check it also overrides "
       "a #define of the source's.",
       set<&Options::Freed>},
      {"fix", "NAME", Decisive, "Keep this macro, or glob, as the build has it.",
       set<&Options::Fixed>},
      {"constraint", "CONDITION", Decisive,
       "Only configurations that satisfy it are valid: '!IPV6 || NET'.",
       set<&Options::Constraints>},
      {"feature-model", "FILE", Path | Decisive,
       "Constraints, as DIMACS or one condition a line.",
       set<&Options::FeatureModels>},
      {"config-header", "FILE", Path | Decisive,
       "Vary the macros that this header sets, and ignore the values that it "
       "gives them.",
       set<&Options::ConfigHeaders>},
      {"kconfig", "FILE", Path | Decisive,
       "Features and constraints from a Kconfig tree.",
       set<&Options::Kconfig>},
      {"dot-config", "FILE", Path | Decisive,
       "The build's .config. Default: the one in the build folder, or beside "
       "the Kconfig file.",
       set<&Options::DotConfig>},
      {"unit-conditions", "FILE", Path | Decisive,
       "When the build compiles each file, as lines of 'GLOB: CONDITION'.",
       set<&Options::UnitConditions>},
    }},
    {"What to do (by default, rewrite)", {
      {"dialect", "NAME", Decisive,
       "How the output chooses its configuration: run (the default), firmware, "
       "clang, frama-c, svcomp or llbmc.",
       setDialect},
      {"check", "", Decisive,
       "Report the compiler's errors and warnings, and dead regions, for all "
       "configurations. Writes no program.",
       setLifting<&Options::Warnings>},
      {"analyze", "ANALYZERS", Decisive | OptionalValue,
       AnalyzeHelp,
       setAnalyzers},
      {"build", "", 0,
       "Rewrite, then compile and link each target into the -o folder's build/.",
       set<&Options::Build>},
      {"link", "COMMAND", 0,
       "With -p and --build, the link command, such as 'cc -o prog {} -lm'.",
       set<&Options::LinkCommand>},
      {"test", "COMMAND", Decisive | OptionalValue,
       "Build once, and run the project's tests, or COMMAND in the build "
       "folder, in every configuration that they can tell apart.",
       setTest},
      {"sanitize", "NAMES", 0,
       "With --test, build with these sanitizers, such as address,undefined.",
       setSanitizers},
      {"test-runs", "N", 0,
       "Try one test in at most N configurations (default 100), and in as many "
       "more to shrink its failures.",
       setPositive<&Options::TestRuns>},
      {"test-seconds", "N", 0,
       "The time limit for one run of a test (default 600).",
       setPositive<&Options::TestSeconds>},
      {"cover", "", 0,
       "Print a few valid configurations that together compile every line.",
       setLifting<&Options::Cover>},
      {"list-features", "", 0,
       "Print each tested macro, its kind, and why it varies or not.",
       setTask<Task::ListFeatures>},
      {"select", "A,LEVEL=3", OptionalValue,
       "Copy a linked image of the firmware dialect to -o, with this "
       "configuration. @FILE reads a .config.",
       setSelection},
      {"variant", "A,LEVEL=3", OptionalValue,
       "Print the source of one configuration.", setTask<Task::Variant>},
      {"dump-choices", "", 0, "Print the syntax tree of all configurations, where they differ.",
       setTask<Task::DumpChoices>},
    }},
    {"Analysis", {
      {"entry", "FUNCTION", Decisive,
       "The function where analysis starts, and where an analyzer's dialect "
       "picks the configuration. Default: main.",
       setEntry},
      {"analyzer-arg", "ANALYZER=ARG", Decisive,
       "Pass one argument on, as in frama-c=-eva-precision=3.",
       addAnalyzerArgument},
      {"analyzer-seconds", "N", Decisive,
       "The time limit for one run of an analyzer but clang. Default: 120.",
       setAnalysis<&AnalyzeOptions::Seconds>},
      {"effort", "N", Decisive,
       "Spend N times the default work on confirming findings, and on finding "
       "all the configurations that have them.",
       setAnalysis<&AnalyzeOptions::Effort>},
      {"baseline", "FILE", Path,
       "An earlier --report. Only findings that it lacks are printed, and fail.",
       set<&Options::Baseline>},
      {"since", "REV", 0,
       "Report only what the work tree has and this Git revision lacks, from "
       "the units that the change can reach.",
       set<&Options::Since>},
      {"fail-on", "SEVERITY", 0,
       "The least severity that gives status 1: warning (the default), error "
       "or never.",
       setFailOn},
      {"show-paths", "", 0, "Print the steps that lead to each alarm.",
       set<&Options::ShowPaths>},
      {"show-unconfirmed", "", 0,
       "Also print the alarms that no single configuration reproduced.",
       set<&Options::ShowUnconfirmed>},
    }},
    {"Results", withReportFormats({
      {"matrix", "FILE", Path,
       "With --project and --cover, write the settings as a JSON matrix for CI.",
       set<&Options::Matrix>},
      {"sample", "N", 0,
       "With --check and --matrix, write N valid settings there: the starting "
       "one, and random ones.",
       setPositive<&Options::Sample>},
      {"witnesses", "FOLDER", Path,
       "For each finding, write a configuration that has it as a .config.",
       set<&Options::Witnesses>},
      {"fail-build", "", 0,
       "In the plugin, report other configurations' errors as errors.",
       set<&Options::FailBuild>},
      {"stats", "", 0, "Print each unit's parses, solver calls, time and size.",
       set<&Options::Stats>},
      {"time-trace", "FILE", Path, "Write a profile in Clang's time-trace format.",
       set<&Options::TimeTrace>},
    })},
    {"Limits and speed", {
      {"j", "N", 0, "Units to work on at once. Default: one for each core.",
       set<&Options::Threads>},
      {"max-variants", "N", Decisive,
       "The most copies of any one construct. Default: 256.",
       setLimit<&RewriteOptions::MaxVariants>},
      {"max-layouts", "N", Decisive,
       "The most layouts of one struct or union that get a copy each. Default: 16.",
       setLimit<&RewriteOptions::MaxLayouts>},
      {"max-seconds", "N", Decisive,
       "Past this time, a unit ends with what it has covered.",
       set<&Options::MaxSeconds>},
      {"max-megabytes", "N", Decisive,
       "Past this much memory, a unit ends with what it has covered.",
       set<&Options::MaxMegabytes>},
      {"max-units", "N", 0,
       "On a kernel, the unchanged files that --since checks. Default: 8.",
       set<&Options::MaxUnits>},
      {"configure-seconds", "N", 0,
       "The time limit for one run of a project's build system. Default: 600.",
       set<&Options::ConfigureSeconds>},
      {"cache", "FOLDER", Path,
       "Keep units' results here, and redo only what changed.",
       set<&Options::Cache>},
      {"cache-megabytes", "N", 0,
       "The size of the cache's results. Default: 5000; 0 is no limit.",
       set<&Options::CacheMegabytes>},
      {"shard", "I/N", 0,
       "Do one of N parts of the database, and store it in the -o folder.",
       setShard},
      {"merge", "FOLDER", Path,
       "Link and report the units that shards, or the plugin, stored here.",
       set<&Options::Merged>},
    }},
    {"The tool itself", {
      {"cross-check", "", Decisive,
       "Compare every parsed configuration with Clang's own preprocessor.",
       set<&Options::CrossCheck>},
      {"in-process", "", 0,
       "Use no worker processes, for debuggers and profilers.",
       set<&Options::InProcess>},
      {"debug-only", "TRACES", 0,
       "Print why each parse was chosen (parses), why each construct was "
       "written more than once (split), or each setting that is configured "
       "(build).",
       set<&Options::DebugOnly>},
      {"help", "", 0, "Print this text.", set<&Options::Help>},
      {"version", "", 0, "Print the version.", set<&Options::Version>},
    }},
  };
  // clang-format on
  return Table;
}

} // namespace reconfigure
