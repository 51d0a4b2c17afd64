//===- Compile.cpp - Building the rewritten targets -----------------------===//
//
// Each unit is compiled once, by the build's own command. Each program and each
// shared library gets its own copy of the unit that chooses the configuration,
// so none depends on another for it, and each refuses only what it lacks.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Execution/Progress.h"
#include "Firmware/Firmware.h"
#include "Host/Disk.h"
#include "Output/Output.h"
#include "Systems/Commands.h"
#include "Test/Marks.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Threading.h"
#include "llvm/Support/TimeProfiler.h"
#include <mutex>

using namespace llvm;

namespace reconfigure {
namespace {

using build::Words;

struct Job {
  build::Invocation Command;
  /// For the progress line and for errors.
  std::string Name;
};

Error runJobs(const Options &Opts, StringRef Verb, ArrayRef<Job> Jobs) {
  Progress Line(Verb, Jobs.size(), "files");
  std::vector<build::Exit> Ends(Jobs.size());
  std::mutex Drawing;
  build::forEachInParallel(
      Jobs.size(), hardware_concurrency(Opts.Threads).compute_thread_count(),
      [&](size_t Index, unsigned) {
        Ends[Index] = build::runProgram(Jobs[Index].Command, /*Seconds=*/0);
        std::lock_guard Lock(Drawing);
        Line.step(Jobs[Index].Name);
      });
  Error All = Error::success();
  for (auto [Each, Ended] : zip(Jobs, Ends))
    if (!Ended.succeeded())
      All = joinErrors(std::move(All),
                       createStringError(
                           "cannot build '" + Each.Name + "': " +
                           toString(build::failureOf(Each.Command, Ended, 0))));
  return All;
}

std::string objectOf(const Run &R, const Unit &U) {
  SmallString<256> Path(absolutePath(U.Name, absolutePath(R.S.Opts.Output)));
  sys::path::replace_extension(Path, "o");
  return Path.str().str();
}

/// \p Source is the unit's rewritten text, if it has one.
Job compileJob(const Run &R, const Unit &U, StringRef Source) {
  BuildCommand Build = U.Build;
  if (U.Result.HoldsForcedIncludes)
    dropForcedIncludes(Build.Flags);
  if (Source.empty())
    Source = U.Build.File;
  return {{Build.Directory, compileWords(Build, Source, objectOf(R, U))},
          U.Name};
}

Job runtimeJob(const Unit &Model, StringRef Source, StringRef Object) {
  BuildCommand Build = Model.Build;
  Build.Flags = targetFlags(Build.Flags);
  Build.Flags.push_back("-xc");
  return {{Build.Directory, compileWords(Build, Source, Object)},
          sys::path::filename(Source).str()};
}

/// With -p, the user's one link command.
Error buildFromDatabase(Run &R, const std::string &Folder) {
  const Options &Opts = R.S.Opts;
  auto Link = splitShellWords(Opts.LinkCommand);
  if (!Link || Link->empty())
    return createStringError("--link: " + (Link ? "the command is empty"
                                                : toString(Link.takeError())));
  std::string Runtime = absolutePath(Opts.Output) + "/reconfigure_runtime";
  std::vector<Job> Jobs{
      runtimeJob(R.P.Units.back(), Runtime + ".c", Runtime + ".o")};
  Words Objects{Runtime + ".o"};
  for (const Unit &U : concat<Unit>(R.P.Units, R.P.PassedThrough)) {
    Jobs.push_back(compileJob(R, U, U.Result.Output));
    Objects.push_back(objectOf(R, U));
  }
  if (Error E = runJobs(Opts, "compiling", Jobs))
    return E;
  // The command runs in the output folder, but names its inputs from here.
  for (size_t I = 1; I < Link->size(); ++I)
    if (StringRef Word = (*Link)[I]; Word.consume_front("-L") && !Word.empty())
      (*Link)[I] = "-L" + absolutePath(Word);
    else if ((*Link)[I - 1] != "-o" && sys::fs::exists(Word))
      (*Link)[I] = absolutePath(Word);
    else if (Word.starts_with("-T") || Word.starts_with("-Wl,"))
      (*Link)[I] = build::anchorFiles(Word, absolutePath("."));
  auto At = find(*Link, "{}");
  At = At == Link->end() ? Link->begin() + 1 : Link->erase(At);
  Link->insert(At, Objects.begin(), Objects.end());
  return runJobs(Opts, "linking", Job{{Folder, *Link}, "the program"});
}

class TargetBuilder {
public:
  TargetBuilder(Run &R, std::string Folder)
      : R(R), Links(*R.Targets), Targets(Links.Build.Targets),
        Folder(std::move(Folder)), Settings(R), Sanitizers(sanitizerFlags(R)) {}

  Error run() {
    if (R.S.Opts.Test)
      R.Marks = std::make_shared<testing::MarkTable>();
    if (Error E = compile())
      return E;
    Progress Line("linking", Targets.size(), "targets");
    for (size_t Index : choiceOfTargets()) {
      if (Error E = link(Index))
        return E;
      Line.step(Targets[Index].Name);
    }
    return Error::success();
  }

private:
  /// The file that is compiled for \p Path.
  Expected<std::string> sourceFor(const Unit &Model, StringRef Path,
                                  bool IsRuntime) {
    return R.Marks && !Path.empty() ? writeMarkedCopy(R, Model, Path, IsRuntime)
                                    : Path.str();
  }

  Error addRuntimeJob(const Unit &Model, StringRef Stem, StringRef Text,
                      std::vector<Job> &Jobs) {
    std::string Source = Stem.str() + ".c";
    if (Error E = R.S.Files.write(Source, Text))
      return E;
    if (Stem != marksPath())
      if (Error E =
              sourceFor(Model, Source, /*IsRuntime=*/true).moveInto(Source))
        return E;
    Jobs.push_back(runtimeJob(Model, Source, Stem.str() + ".o"));
    // Start-up code on bare metal sets up no table of offsets.
    if (!isBareMetal(R.P))
      append_range(Jobs.back().Command.Arguments,
                   Words{"-fPIC", "-fvisibility=hidden"});
    return Error::success();
  }

  Error compile() {
    std::vector<Job> Jobs;
    SetVector<const Unit *> Units;
    for (auto [Index, Target] : enumerate(Targets)) {
      ArrayRef<Unit *> Objects = Links.Plans[Index].Objects;
      if (Objects.empty() || Target.What == build::Product::Copy)
        continue;
      Units.insert(Objects.begin(), Objects.end());
      if (Error E = addRuntimeJob(*Objects.front(), runtimePath(Index),
                                  runtime(Index), Jobs))
        return E;
    }
    for (const Unit *U : Units) {
      Expected<std::string> Source =
          sourceFor(*U, U->Result.Output, /*IsRuntime=*/false);
      if (!Source)
        return Source.takeError();
      Jobs.push_back(compileJob(R, *U, *Source));
      append_range(Jobs.back().Command.Arguments, Sanitizers);
    }
    if (R.Marks) {
      R.Marks->finish();
      if (Error E = addRuntimeJob(R.P.Units.front(), marksPath(),
                                  R.Marks->runtime(), Jobs))
        return E;
      for (Job &Each : Jobs)
        Each.Command.Arguments.push_back("-w");
    }
    return runJobs(R.S.Opts, "compiling", Jobs);
  }

  std::string marksPath() const {
    return absolutePath(R.S.Opts.Output) + "/runtime/marks";
  }

  std::string pathOf(const build::BuiltTarget &Target) const {
    return Folder + "/" + Target.Name;
  }

  std::string runtimePath(size_t Index) const {
    return (absolutePath(R.S.Opts.Output) + "/runtime/" + utostr(Index) + "-" +
            sys::path::filename(Targets[Index].Name))
        .str();
  }

  /// One target for each path: if settings make it by different tools, that of
  /// the starting setting.
  std::vector<size_t> choiceOfTargets() const {
    StringMap<size_t> ByName;
    for (auto [Index, Target] : enumerate(Targets))
      if (auto [It, New] = ByName.try_emplace(Target.Name, Index);
          !New && Target.When.holds(Settings.whole({})))
        It->second = Index;
    std::vector<size_t> Chosen;
    for (auto [Index, Target] : enumerate(Targets))
      if (ByName[Target.Name] == Index && !Links.Plans[Index].Objects.empty())
        Chosen.push_back(Index);
    return Chosen;
  }

  std::string runtime(size_t Index) const {
    const build::BuiltTarget &Target = Targets[Index];
    const TargetLinks::Plan &Plan = Links.Plans[Index];
    RuntimeScope Scope{{Plan.Objects.begin(), Plan.Objects.end()}, &Plan.Names};
    if (Target.What == build::Product::Program && !Target.When.isTrue())
      Scope.Refusals.push_back({!Target.When, Target.Name + " is not built"});
    for (const build::LinkError &Each : Links.Errors)
      if (Each.Target == Index && !Each.MayBeDiscarded)
        Scope.Refusals.push_back(
            {Each.Found.Condition, "it does not link: " + Each.Found.Message});

    for (const auto &[Name, Value] : Settings.whole({}))
      if (Value)
        Scope.Preset.push_back(Value == 1 ? Name : Name + "=" + itostr(Value));
    // A script may list every option. Those that do not vary keep their value.
    const build::BuildModel &Model = R.P.Build->Learned->model();
    for (const auto &[Name, Value] : Model.Start)
      if (!Model.Features.Features.contains(Name))
        Scope.Others[Name] = {Name, true, Value, Value};
    for (const build::BuildOption &Option : Model.Options)
      if (Option.What == build::BuildOption::Choice)
        Scope.Choices.push_back(Option.identifier());
    for (const build::HeldOption &Each : Model.HeldOptions)
      if (const build::BuildOption &Option = Model.Options[Each.Option];
          Each.Because.Why == build::Held::NoEffect)
        for (unsigned Value : {*Each.Value, Option.Start})
          Scope.Others[Option.feature(Value)] = {Option.feature(Value)};
    return runtimeSource(R, Scope);
  }

  /// The objects stand where the first of the project's own inputs stood.
  Words linkWords(size_t Index, StringRef Output) const {
    const build::BuiltTarget &Target = Targets[Index];
    const TargetLinks::Plan &Plan = Links.Plans[Index];
    Words Objects{runtimePath(Index) + ".o"};
    if (R.Marks)
      Objects.push_back(marksPath() + ".o");
    for (const Unit *U : Plan.Objects)
      Objects.push_back(objectOf(R, *U));
    Words Line{Target.Tool};
    if (Target.What == build::Product::Archive) {
      append_range(Line, Words{"rcs", Output.str()});
      append_range(Line, Objects);
      return Line;
    }
    Configuration Start = Settings.whole({});
    bool Renames = any_of(make_first_range(Plan.Names.Dispatched),
                          [](StringRef Name) { return Name != "main"; });
    for (const build::TargetInput &Input : Target.Inputs) {
      if (Input.What <= build::TargetInput::Target)
        append_range(Line, std::exchange(Objects, {}));
      if (Input.What == build::TargetInput::Target) {
        addSharedLibrary(Targets[Input.Index], Line);
      } else if (Input.What == build::TargetInput::Library) {
        append_range(Line, Input.Text);
      } else if (Input.What == build::TargetInput::Flag) {
        StringRef Flag = Input.Text.back();
        // Such a list lacks the names of a definition's copies.
        if (Renames && Flag.contains("version-script"))
          continue;
        if (Input.When.isTrue() || Input.When.holds(Start) ||
            Flag.starts_with("-L") || Flag == "-pthread")
          append_range(Line, Input.Text);
        if (!Input.When.isTrue() &&
            (Flag.contains("--wrap") || Flag.contains("-T")))
          say("warning", Target.Name +
                             " is linked as in the starting setting, "
                             "though only some have " +
                             Flag);
      }
    }
    append_range(Line, Sanitizers);
    append_range(Line, Words{"-o", Output.str()});
    return Line;
  }

  void addSharedLibrary(const build::BuiltTarget &Library, Words &Line) const {
    if (Library.What != build::Product::SharedLibrary)
      return;
    // A call that only some configurations make is weak, and would not keep it.
    std::string Path = pathOf(Library);
    append_range(Line, Words{"-Wl,--push-state,--no-as-needed", Path,
                             "-Wl,--pop-state", "-Xlinker", "-rpath",
                             "-Xlinker", sys::path::parent_path(Path).str()});
  }

  /// Makes libz.so.1 and libz.so for libz.so.1.3.
  static void addShorterNames(const build::BuiltTarget &Target,
                              StringRef Path) {
    StringRef File = sys::path::filename(Path);
    Words Names{(File.split(".so").first + ".so").str()};
    Words Options = Target.linkerOptions();
    for (auto [I, Text] : enumerate(Options))
      if (StringRef Option = StringRef(Text).ltrim('-');
          Option.consume_front("soname="))
        Names.push_back(Option.str());
      else if ((Option == "soname" || Text == "-h") && I + 1 < Options.size())
        Names.push_back(Options[I + 1]);
    for (const std::string &Name : Names)
      if (std::string Link = (sys::path::parent_path(Path) + "/" + Name).str();
          Name != File && !StringRef(Name).contains('/')) {
        sys::fs::remove(Link);
        (void)sys::fs::create_link(File, Link);
      }
  }

  Error link(size_t Index) {
    const build::BuiltTarget &Target = Targets[Index];
    std::string Path = pathOf(Target), Draft = Path + ".reconfigure-draft";
    if (Error E = joinErrors(R.S.Files.check(Path),
                             build::createFolder(sys::path::parent_path(Path))))
      return E;
    sys::fs::remove(Draft);
    Words Line =
        Target.What == build::Product::Copy
            ? Words{Target.Tool, pathOf(Targets[Target.Inputs[0].Index]), "-o",
                    Draft}
            : linkWords(Index, Draft);
    build::Invocation Command{Folder, Line};
    build::Exit Ended = build::runProgram(Command, /*Seconds=*/0);
    if (!Ended.succeeded())
      return createStringError("cannot link '" + Target.Name + "': " +
                               toString(build::failureOf(Command, Ended, 0)));
    if (std::error_code EC = sys::fs::rename(Draft, Path))
      return createStringError("cannot write '" + Path + "': " + EC.message());
    if (Target.What == build::Product::SharedLibrary)
      addShorterNames(Target, Path);
    return Error::success();
  }

  Run &R;
  const TargetLinks &Links;
  ArrayRef<build::BuiltTarget> Targets;
  std::string Folder;
  Requests Settings;
  Words Sanitizers;
};

} // namespace

Error buildOutputs(Run &R) {
  TimeTraceScope Scope("Build");
  if (any_of(R.P.Units, std::mem_fn(&Unit::failed)))
    return createStringError("nothing is built, since a unit has failed");
  std::string Folder = absolutePath(R.S.Opts.Output) + "/build";
  if (Error E = build::createFolder(Folder))
    return E;
  Error Failure =
      R.P.Build ? TargetBuilder(R, Folder).run() : buildFromDatabase(R, Folder);
  if (Failure)
    R.Marks.reset();
  return Failure;
}

} // namespace reconfigure
