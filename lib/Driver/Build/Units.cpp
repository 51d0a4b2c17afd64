//===- Units.cpp - The units of a project's own build ---------------------===//

#include "Build/ProjectBuild.h"
#include "Output/Formats.h"
#include "Project/Compilers.h"
#include "llvm/ADT/ScopeExit.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Threading.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

std::optional<size_t> ProjectBuild::indexOf(const Unit &U) const {
  auto It = Indices.find({U.Build.File, U.Build.Flags});
  return It == Indices.end() ? std::nullopt : std::optional(It->second);
}

bool ProjectBuild::isGenerated(StringRef File) const {
  return isWithin(File, places().Generated);
}

/// Whether --feature and --fix let \p Option take \p Value.
static bool allowsValue(const Selection &Selected, const Selection &Freed,
                        const build::BuildOption &Option, unsigned Value) {
  std::string Names[] = {Option.identifier(), Option.feature(Value)};
  auto Any = [&](auto Test) { return any_of(Names, Test); };
  return !Selected.fixes(Option.feature(Option.Start)) &&
         !Any([&](StringRef Name) { return Selected.fixes(Name); }) &&
         Any([&](StringRef Name) {
           return Selected.wants(Name) ||
                  (Freed.restricts() && Freed.wants(Name));
         });
}

static Expected<build::BuildSetup> setupFor(const Options &Opts) {
  build::BuildSetup Setup{Opts.Project};
  if (!Opts.BuildSystem.empty()) {
    auto Kind = build::parseSystem(Opts.BuildSystem);
    if (!Kind)
      return createStringError("--build-system=" + Opts.BuildSystem + ": " +
                               toString(Kind.takeError()));
    Setup.System = *Kind;
  }
  Setup.Arguments = Opts.ConfigureArguments;
  Setup.Limits = {hardware_concurrency(Opts.Threads).compute_thread_count(),
                  Opts.ConfigureSeconds};
  Setup.Cache = Opts.Cache;
  Setup.Key = toolKey();
  for (const Argument &Arg :
       concat<const Argument>(Opts.Features, Opts.Fixed, Opts.Freed))
    Setup.Key += '\0' + Arg.Name + '=' + *Arg.Value;
  Setup.Tests = Opts.Test && Opts.TestCommand.empty();
  if (Opts.Build)
    Setup.Output = absolutePath(Opts.Output) + "/build";

  std::vector<std::string> Outputs{Opts.Output, Opts.TimeTrace, Opts.Witnesses,
                                   Opts.Matrix, Opts.Baseline};
  for (const ReportFormat &Format : reportFormats())
    Outputs.push_back(Format.path(Opts));
  append_range(Outputs, Opts.Merged);
  for (const std::string &Path : Outputs)
    if (!Path.empty())
      Setup.Ignored.push_back(realPath(Path));
  return Setup;
}

static Error learnBuild(Session &S, ProjectBuild &Build,
                        const Change *Revision = nullptr) {
  TimeTraceScope Scope("Learn the build");
  Options &Opts = S.Opts;
  if (Opts.Cache.empty()) {
    SmallString<128> Folder;
    if (!sys::path::cache_directory(Folder))
      return createStringError("there is no home folder to keep what is "
                               "learned in; name a folder with --cache");
    Opts.Cache = (Folder + "/clang-reconfigure").str();
  }
  if (Opts.Test)
    if (Error E = chooseTestFolder(Opts))
      return E;
  auto Setup = setupFor(Opts);
  if (!Setup)
    return Setup.takeError();
  if (Revision)
    std::tie(Setup->Before, Setup->Added) =
        std::tie(Revision->Before, Revision->Added);

  // A mistake in these is reported when the features are loaded.
  auto Selected = std::make_shared<Selection>(),
       Freed = std::make_shared<Selection>();
  for (const Argument &Arg : Opts.Features)
    consumeError(Selected->addFeature(*Arg.Value));
  for (const Argument &Arg : Opts.Fixed)
    consumeError(Selected->addFixed(*Arg.Value));
  for (const Argument &Arg : Opts.Freed)
    consumeError(Freed->addFeature(*Arg.Value));
  Setup->Learning.Allows = [=](const build::BuildOption &O, unsigned Value) {
    return allowsValue(*Selected, *Freed, O, Value);
  };

  bool OnTerminal = sys::Process::StandardErrIsDisplayed();
  auto Erase =
      make_scope_exit([&] { errs() << (OnTerminal ? "\r\x1B[K" : ""); });
  Setup->Learning.Progress =
      [OnTerminal,
       Noted = std::chrono::steady_clock::now()](size_t Count) mutable {
        std::string Text = "learning the build: " + utostr(Count) +
                           (Count == 1 ? " setting is" : " settings are") +
                           " configured";
        if (OnTerminal) {
          errs() << "\r\x1B[K" + Text;
        } else if (auto Now = std::chrono::steady_clock::now();
                   Now - Noted > std::chrono::seconds(10)) {
          say("note", Text);
          Noted = Now;
        }
      };
  build::stopProgramsWhen([] { return interruption() != 0; });
  return build::LearnedBuild::open(std::move(*Setup)).moveInto(Build.Learned);
}

/// Fails if the user names a file that the build does not compile.
static Expected<std::set<std::string>> namedFiles(const Options &Opts,
                                                  const ProjectBuild &Build) {
  std::set<std::string> Files;
  for (StringRef Source : Opts.Sources) {
    std::string Path = realPath(absolutePath(
        Source, sys::fs::exists(Source) ? "" : Build.places().Top));
    if (none_of(Build.translation().Units,
                [&](auto &Built) { return realPath(Built.File) == Path; }))
      return createStringError("no setting of the build compiles '" + Source +
                               "'");
    Files.insert(Path);
  }
  return Files;
}

/// Kconfig's own files say what varies, as they do under --kconfig.
static Error useKconfig(Options &Opts, ProjectBuild &Build) {
  Expected<std::string> Top = Build.Learned->prepareKconfig();
  if (!Top)
    return Top.takeError();
  const build::Places &At = Build.places();
  std::string Folder = At.overlay() + At.Top.substr(At.Root.size());
  Opts.Kconfig = *Top;
  Opts.DotConfig = Folder + "/.config";
  for (StringRef Path : make_first_range(Build.translation().Files))
    if (Opts.ConfigHeaders.empty() && Path.ends_with("/autoconf.h"))
      Opts.ConfigHeaders.push_back(Path.str());
  return Error::success();
}

static Error addBuiltUnits(Session &S, Project &P) {
  ProjectBuild &Build = *P.Build;
  P.Root = Build.places().Root;
  auto Named = namedFiles(S.Opts, Build);
  if (!Named)
    return Named.takeError();

  BuildCompilers Compilers(S.Opts, P.Root);
  for (auto [Index, Built] : enumerate(Build.translation().Units)) {
    S.Files.addInput(Built.File);
    P.Listed.push_back(Built.File);
    if (P.excludes(S.Opts, Built.File) ||
        (!Named->empty() && !Named->contains(realPath(Built.File)))) {
      P.Whole = false;
      continue;
    }
    std::vector<std::string> Words{Built.Compiler};
    append_range(Words, Built.Flags);
    append_range(Words, S.Opts.CompilerFlags);
    Words.push_back(Built.Spelling);
    auto Command = parseCommand(Built.Directory, Built.File, Words);
    if (!Command)
      return createStringError("the build's command for '" + Built.File +
                               "': " + toString(Command.takeError()));
    Build.Indices.emplace(std::pair(Command->File, Command->Flags), Index);
    if (Command->Lang == Language::C)
      P.Units.push_back({*Command, Compilers.adapt(*Command)});
    else
      P.PassedThrough.push_back({*Command});
  }
  if (P.Units.empty())
    return createStringError(
        "the build of '" + Build.places().Top + "' compiles no C file" +
        (P.Listed.empty() ? "; if it needs a goal or a variable, pass that "
                            "with --configure-arg"
                          : " that is not excluded") +
        (Build.Learned->model().Gaps.empty()
             ? ""
             : "\n" + Build.Learned->model().Gaps.front()));
  Compilers.noteDroppedFlags();
  return Error::success();
}

Error findBuiltUnits(Session &S, Project &P) {
  auto Build = std::make_shared<ProjectBuild>();
  if (Error E = learnBuild(S, *Build))
    return E;
  P.Build = Build;
  if (Build->Learned->kind() == build::SystemKind::Kconfig)
    if (Error E = useKconfig(S.Opts, *Build))
      return E;
  return addBuiltUnits(S, P);
}

Expected<bool> revisionBuildsOtherwise(Run &R) {
  // A new source may be found by a wildcard, and a header may be read by a
  // script, or be what another is generated from.
  auto IsPlainSource = [](StringRef Path) { return Path.ends_with(".c"); };
  if (R.V.Kconfig ||
      (R.Change->Added.empty() &&
       all_of(make_first_range(R.Change->Before), IsPlainSource)))
    return false;
  auto Earlier = std::make_shared<ProjectBuild>();
  if (Error E = learnBuild(R.S, *Earlier, &*R.Change))
    return createStringError("in " + R.S.Opts.Since + ": " +
                             toString(std::move(E)));
  if (Earlier->Learned->model().makesTheSame(R.P.Build->Learned->model()))
    return false;
  R.P.Build->Earlier = std::move(Earlier);
  return true;
}

Error useRevisionBuild(const Run &R, Run &Old) {
  Old.P.Build = R.P.Build->Earlier ? R.P.Build->Earlier : R.P.Build;
  if (!R.P.Build->Earlier)
    return Error::success();
  Old.P.Units.clear();
  Old.P.PassedThrough.clear();
  QuietNotes Quiet;
  if (Error E = addBuiltUnits(Old.S, Old.P))
    return E;
  nameUnits(Old.S, Old.P);
  return Error::success();
}

} // namespace reconfigure
