#include "reconfigure/Driver/Plugin.h"
#include "Options/Usage.h"
#include "Output/Output.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Path.h"
#include <unistd.h>

using namespace llvm;

namespace reconfigure {

static std::vector<std::string> commandLineOf(pid_t Process) {
  std::vector<std::string> Words;
  if (auto Buffer =
          MemoryBuffer::getFileAsStream("/proc/" + Twine(Process) + "/cmdline"))
    for (StringRef Rest = (*Buffer)->getBuffer(); !Rest.empty();
         Rest = Rest.split('\0').second)
      Words.push_back(Rest.split('\0').first.str());
  return Words;
}

/// A plugin is told only the frontend's flags, but the rewritten unit must
/// compile with the build's. The driver is this process or its parent.
static Expected<std::vector<std::string>> driverCommand() {
  std::vector<std::string> Words = commandLineOf(getpid());
  if (is_contained(Words, "-cc1") &&
      sys::fs::equivalent("/proc/self/exe",
                          "/proc/" + Twine(getppid()) + "/exe"))
    Words = commandLineOf(getppid());
  if (Words.empty() || is_contained(Words, "-cc1"))
    return createStringError("the plugin needs Clang's driver: load it with "
                             "'clang -fplugin=', without -cc1");
  return Words;
}

/// Whether a build system is only trying out the compiler.
static bool isProbe(StringRef Source) {
  std::string Folder = absolutePath(".");
  return sys::path::filename(Source) == "conftest.c" ||
         any_of(
             ArrayRef<StringRef>{"/CMakeScratch/", "/CMakeTmp", "/CompilerIdC",
                                 "/meson-private"},
             [&](StringRef Part) { return StringRef(Folder).contains(Part); });
}

static bool definesMain(const UnitResult &Result) {
  return any_of(Result.Symbols, [](const Symbol &S) {
    return S.Name == "main" && !S.Definitions.empty();
  });
}

/// Leaves the unit for --merge, and its text for the user.
static Error liftForMerge(Run &R, StringRef Object) {
  Unit &U = R.P.Units.front();
  U.Id = unitId(U.Build.File, U.Build.File + '\0' + Object.str());
  U.Plan.emplace();
  R.Work.liftAll();

  std::string Base = Object.str(), Text = Base + ".c";
  StringRef Folder = sys::path::parent_path(Object);
  if (!R.S.Opts.Output.empty()) {
    Base = R.S.Opts.Output + "/" + U.Id;
    Text = Base + ".c";
  } else if (Object.empty()) {
    return Error::success();
  } else if (sys::fs::equivalent(Folder,
                                 sys::path::parent_path(U.Build.File))) {
    // Among the sources, a makefile's $(wildcard *.c) must not find it.
    Text = (Folder + "/." + sys::path::filename(Text)).str();
  }
  if (Error E = R.S.Files.write(Base + StoredExtension.str(),
                                R.Work.storeForMerge(U)))
    return E;
  if (R.S.Opts.What != Task::Rewrite || U.Result.Status == UnitStatus::Failed)
    return Error::success();
  // The unit may be the whole program, so it gets the choice of configuration.
  if (definesMain(U.Result)) {
    U.Plan.reset();
    R.Work.liftAll();
  }
  R.S.Opts.Output = Text;
  return writeOutputs(R);
}

static Error processSource(Run &R, StringRef Source, StringRef Object,
                           ArrayRef<std::string> Written) {
  std::vector<Argument> Arguments;
  for (StringRef Text : Written) {
    auto [Name, Value] = Text.split('=');
    Arguments.push_back({Name.str()});
    if (Name.size() < Text.size())
      Arguments.back().Value = Value;
  }
  R.S.Files.addInput(Source);
  if (Error E = applyArguments(R.S.Opts, Arguments, Source))
    return E;
  // A settings file may name the database, for the tool.
  R.S.Opts.Database.clear();
  R.S.Opts.Since.clear();
  if (R.S.Opts.Shards || !R.S.Opts.Merged.empty())
    return createStringError("'shard' and 'merge' are options of the tool");

  if (Error E = prepareCheck(R.S, R.Baseline))
    return E;

  auto Words = driverCommand();
  auto Build = Words ? parseCommand(absolutePath("."), Source, *Words)
                     : Words.takeError();
  if (!Build)
    return Build.takeError();
  Build->Lang = Language::C;
  setSingleUnit(R.S, R.P, *Build);
  if (Error E = loadFeatures(R.S, R.P, R.V))
    return E;
  nameUnits(R.S, R.P);
  if (R.S.Opts.What == Task::Variant)
    if (Error E = checkVariant(R.S, R.P, R.V, /*UnitsRead=*/false))
      return E;

  if ((R.S.Opts.What == Task::Rewrite || R.S.Opts.What == Task::Lift) &&
      R.S.Opts.Output != "-" && !StringRef(R.S.Opts.Output).ends_with(".c")) {
    // When the driver goes on to link, the object is a temporary file.
    bool Kept = (is_contained(*Words, "-c") || is_contained(*Words, "-S")) &&
                !Object.empty() && Object != "-" &&
                !Object.starts_with("/dev/");
    return liftForMerge(R, Kept ? absolutePath(Object) : "");
  }
  R.Work.liftAll();
  return writeOutputs(R);
}

static void describe(const Run &R, const Report &Results,
                     std::vector<PluginMessage> &Messages) {
  auto Serious =
      R.S.Opts.FailBuild ? PluginMessage::Error : PluginMessage::Warning;
  for (const Finding &F : Results.Findings) {
    if (isExclusion(F) || !F.Confirmed || F.Known)
      continue;
    Messages.push_back(
        {F.Level == Severity::Error ? Serious : PluginMessage::Warning, F.Where,
         F.Message + " [reconfigure: " + F.Check + "]"});
    Messages.push_back(
        {PluginMessage::Note, {}, describeCondition(F, R.V.Fam.Model)});
  }
  for (const UnitResult &U : Results.Units) {
    if (U.Status == UnitStatus::Failed)
      Messages.push_back({Serious, {}, "reconfigure: " + U.Failure});
    if (U.Status == UnitStatus::Partial)
      Messages.push_back({PluginMessage::Warning,
                          {},
                          "reconfigure: " + Results.display(U.File) +
                              " was not lifted when " + U.Uncovered.str()});
    for (const Caveat &C : U.Caveats)
      Messages.push_back({U.Status == UnitStatus::Partial
                              ? PluginMessage::Note
                              : PluginMessage::Warning,
                          C.Where, C.Message + " [reconfigure: caveat]"});
  }
}

std::vector<PluginMessage> runPlugin(StringRef Source, StringRef Object,
                                     ArrayRef<std::string> Arguments) {
  std::vector<PluginMessage> Messages;
  if (isProbe(Source) || Source == "-")
    return Messages;
  Run R;
  R.S.Silent = true;
  R.S.fail(processSource(R, Source, Object, Arguments));
  describe(R, writeResults(R), Messages);
  if (R.S.Opts.Stats && R.S.Errors.empty())
    printStats(R, errs());
  if (!R.S.Opts.TimeTrace.empty())
    R.S.fail(R.S.Files.writeResults(R.S.Opts.TimeTrace, R.S.Profile.str()));
  for (const std::string &Text : R.S.Errors)
    Messages.push_back({PluginMessage::Error, {}, "reconfigure: " + Text});
  return Messages;
}

} // namespace reconfigure
