#include "Project/Project.h"
#include "Build/Steps.h"
#include "Kernel/Kernel.h"
#include "Project/Commands.h"
#include "Project/Compilers.h"
#include "reconfigure/Model/UnitConditions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

void setSingleUnit(Session &S, Project &P, const BuildCommand &Build) {
  S.Files.addInputs(Build.ResponseFiles);
  P.Root = sys::path::parent_path(Build.File);
  P.Units.push_back({Build, FlagAdapter().adapt(Build)});
}

static Error addSingleFile(Session &S, Project &P) {
  StringRef Source = S.Opts.Sources.front();
  if (Error E = checkSource(Source))
    return E;
  std::vector<std::string> Words{"clang"};
  if (languageOf(Source) == Language::Other)
    Words.push_back("-xc");
  append_range(Words, S.Opts.CompilerFlags);
  auto Build = parseCommand(absolutePath("."), Source, Words);
  if (!Build)
    return Build.takeError();
  S.Files.addInputs(Build->ResponseFiles);
  if (Build->Lang != Language::C)
    return createStringError("'" + Source + "' is " +
                             (Build->Lang == Language::CXX ? "C++ source"
                              : Build->Lang == Language::Assembly
                                  ? "assembly"
                                  : "not compiled as C") +
                             ", and only C can be rewritten");
  setSingleUnit(S, P, *Build);
  return Error::success();
}

/// The deepest folder that holds every source, or else the folder that they are
/// all compiled in, if that lies above it.
static std::string rootOf(ArrayRef<BuildCommand> Commands) {
  StringRef Root = sys::path::parent_path(Commands.front().File);
  for (const BuildCommand &Build : Commands)
    while (!isWithin(Build.File, Root))
      Root = sys::path::parent_path(Root);
  StringRef Directory = Commands.front().Directory;
  return (isWithin(Root, Directory) ? Directory : Root).str();
}

bool Project::excludes(const Options &Opts, StringRef File) const {
  return any_of(Opts.Excluded, [&](StringRef Glob) {
    return matchesPath(anchorGlob(Glob, Root), File) ||
           matchesPath(anchorGlob(Glob, absolutePath(".")), File);
  });
}

/// \p Source as the command line names it: from here, or else from the root.
static std::string locate(const Project &P, StringRef Source) {
  return absolutePath(Source, sys::fs::exists(Source) ? "" : P.Root);
}

/// Leaves only the commands of the files that the command line names. One that
/// the database lacks gets the command of the entry that is most like it.
static Error keepNamed(Session &S, Project &P,
                       std::vector<BuildCommand> &Commands) {
  std::map<std::string, StringRef> Wanted;
  for (StringRef Source : S.Opts.Sources)
    Wanted[realPath(locate(P, Source))] = Source;
  std::vector<BuildCommand> All = std::exchange(Commands, {});
  std::set<std::string> Found;
  for (const BuildCommand &Build : All)
    if (std::string Path = realPath(Build.File); Wanted.contains(Path)) {
      Found.insert(Path);
      Commands.push_back(Build);
    } else {
      P.Whole = false;
      P.Unnamed.push_back(Build);
    }
  for (const auto &[Path, Source] : Wanted) {
    if (Found.contains(Path))
      continue;
    std::string File = locate(P, Source);
    if (All.empty() || !sys::fs::exists(File) || P.excludes(S.Opts, File))
      return createStringError("'" + Source + "' is not in the database");
    auto Inferred = inferCommand(All, File);
    if (!Inferred)
      return Inferred.takeError();
    say("note", "'" + Source + "' is not in the database; its flags were " +
                    Inferred->Origin);
    S.Files.addInput(File);
    Commands.push_back(std::move(Inferred->Build));
    // The output folder mirrors the root, so that has to hold this file too.
    while (!isWithin(File, P.Root))
      P.Root = sys::path::parent_path(P.Root).str();
  }
  return Error::success();
}

/// Reads the flags after `--` as those of a command that is run here.
static Error expandCompilerFlags(Session &S) {
  std::vector<std::string> Words{"clang"};
  append_range(Words, S.Opts.CompilerFlags);
  auto Extra = parseCommand(absolutePath("."), "", Words);
  if (!Extra)
    return Extra.takeError();
  S.Files.addInputs(Extra->ResponseFiles);
  S.Opts.CompilerFlags = std::move(Extra->Flags);
  return Error::success();
}

static Error addCommands(Session &S, Project &P,
                         std::vector<BuildCommand> Commands) {
  if (Commands.empty())
    return createStringError("the database '" + S.Opts.Database +
                             "' has no entries");
  P.Root = rootOf(Commands);
  for (const BuildCommand &Build : Commands) {
    S.Files.addInput(Build.File);
    S.Files.addInputs(Build.ResponseFiles);
    P.Listed.push_back(Build.File);
  }
  erase_if(Commands,
           [&](auto &Build) { return P.excludes(S.Opts, Build.File); });
  if (!S.Opts.Sources.empty())
    if (Error E = keepNamed(S, P, Commands))
      return E;

  BuildCompilers Compilers(S.Opts, P.Root);
  for (BuildCommand &Build : Commands) {
    // A check needs no more of another language's file than its text.
    if (!Build.Unreadable.empty() && Build.Lang != Language::Other &&
        (Build.Lang == Language::C || S.Opts.What == Task::Rewrite))
      return createStringError(Build.Unreadable);
    append_range(Build.Flags, S.Opts.CompilerFlags);
    if (Build.Lang == Language::C)
      P.Units.push_back({Build, Compilers.adapt(Build)});
    else if (Build.Lang != Language::Other)
      P.PassedThrough.push_back({Build});
  }
  if (P.Units.empty())
    return createStringError("no C file is left of the database's entries");
  Compilers.noteDroppedFlags();
  if (size_t Count = P.PassedThrough.size())
    say("note", P.PassedThrough.front().Build.File +
                    (Count == 1 ? " is not C, and passes"
                                : " and " + utostr(Count - 1) +
                                      " more are not C, and pass") +
                    " through in the build's own configuration");
  return Error::success();
}

/// Whether the plugin stored them, and so no database lists them.
static bool isFromPlugin(const Session &S, const Project &P) {
  return S.Opts.Database.empty() && !P.Build && !P.Kernel && !P.Stored.empty();
}

static std::multimap<StringRef, const StoredUnit *>
storedByFile(const Project &P) {
  std::multimap<StringRef, const StoredUnit *> ByFile;
  for (const StoredUnit &Stored : make_second_range(P.Stored))
    ByFile.emplace(Stored.Build.File, &Stored);
  return ByFile;
}

Error findUnits(Session &S, Project &P) {
  if (!S.Opts.isProject())
    return addSingleFile(S, P);
  if (Error E = expandCompilerFlags(S))
    return E;
  if (checksKernelProject(S.Opts))
    return openKernelProject(S, P);
  if (!S.Opts.Project.empty())
    return findBuiltUnits(S, P);
  if (!isFromPlugin(S, P)) {
    auto Commands = readCommands(S);
    return Commands ? addCommands(S, P, std::move(*Commands))
                    : Commands.takeError();
  }
  auto ByFile = storedByFile(P);
  std::vector<BuildCommand> Commands;
  for (const StoredUnit *Stored : make_second_range(ByFile)) {
    if (sys::fs::exists(Stored->Build.File))
      Commands.push_back(Stored->Build);
    else
      say("note", "a stored unit is left out, as its source is gone: " +
                      Stored->Build.File);
  }
  if (Commands.empty())
    return createStringError("no stored unit's source exists");
  return addCommands(S, P, std::move(Commands));
}

std::string unitId(StringRef File, StringRef Distinction) {
  std::string Id = sys::path::stem(File).str();
  std::replace_if(Id.begin(), Id.end(), std::not_fn(isAlnum), '_');
  return Id + "_" + digest(Distinction).substr(0, 10);
}

void nameUnits(const Session &S, Project &P) {
  // Objects go beside the outputs, so a.c and a.S must differ in more.
  StringSet<> Stems{"reconfigure_runtime"};

  for (Unit &U : concat<Unit>(P.Units, P.PassedThrough)) {
    StringRef Path = StringRef(U.Build.File).substr(P.Root.size()).ltrim('/');
    // A build may generate a source outside the tree.
    if (!isWithin(U.Build.File, P.Root))
      Path = sys::path::filename(U.Build.File);
    StringRef Extension = sys::path::extension(Path);
    std::string Base = Path.drop_back(Extension.size()).str(), Stem = Base;
    for (unsigned N = 2; !Stems.insert(Stem).second; ++N)
      Stem = Base + "." + utostr(N);
    U.Name = Stem + Extension.str();

    U.Id = unitId(U.Build.File, U.Name);
  }
  if (isFromPlugin(S, P)) {
    auto ByFile = storedByFile(P);
    for (Unit &U : P.Units)
      if (auto It = ByFile.lower_bound(U.Build.File);
          It != ByFile.end() && It->first == U.Build.File) {
        U.Id = It->second->Id;
        ByFile.erase(It);
      }
  }
  if (S.Opts.Shards) {
    std::vector<Unit> All = std::exchange(P.Units, {});
    for (size_t I = S.Opts.Shard - 1; I < All.size(); I += S.Opts.Shards)
      P.Units.push_back(std::move(All[I]));
  }
}

} // namespace reconfigure
