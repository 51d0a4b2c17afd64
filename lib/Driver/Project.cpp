//===- Project.cpp - Which units a run has --------------------------------===//
//
// They come from the command line, from a database, or from what the plugin
// stored.
//
//===----------------------------------------------------------------------===//

#include "Run.h"
#include "reconfigure/Model/Kbuild.h"
#include "reconfigure/Model/UnitConditions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static Error addSingleFile(Run &R) {
  StringRef Source = R.Opts.Sources.front();
  if (Error E = checkSource(Source))
    return E;
  std::vector<std::string> Words{"clang"};
  if (languageOf(Source) == Language::Other)
    Words.push_back("-xc");
  append_range(Words, R.Opts.CompilerFlags);
  auto Build = parseCommand(absolutePath("."), Source, Words);
  if (!Build)
    return Build.takeError();
  R.Files.addInputs(Build->ResponseFiles);
  if (Build->Lang != Language::C)
    return createStringError("'" + Source + "' is " +
                             (Build->Lang == Language::CXX ? "C++ source"
                              : Build->Lang == Language::Assembly
                                  ? "assembly"
                                  : "not compiled as C") +
                             ", and only C can be rewritten");
  R.Root = sys::path::parent_path(Build->File);
  R.Units.push_back({*Build, FlagAdapter().adapt(*Build)});
  return Error::success();
}

static Expected<std::vector<BuildCommand>> readDatabase(Run &R) {
  SmallString<256> Path(R.Opts.Database);
  if (sys::fs::is_directory(Path))
    sys::path::append(Path, "compile_commands.json");
  R.Files.addInput(Path);
  auto File = TextFile::read(Path);
  if (!File)
    return File.takeError();
  return parseDatabase(*File);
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

static bool isExcluded(const Run &R, StringRef File) {
  return any_of(R.Opts.Excluded, [&](StringRef Glob) {
    return matchesPath(anchorGlob(Glob, R.Root), File) ||
           matchesPath(anchorGlob(Glob, absolutePath(".")), File);
  });
}

/// Leaves only the commands of the files that the command line names.
static Error keepNamed(Run &R, std::vector<BuildCommand> &Commands) {
  std::map<std::string, std::pair<StringRef, bool>> Wanted;
  for (StringRef Source : R.Opts.Sources) {
    bool Here = sys::fs::exists(Source);
    Wanted[realPath(absolutePath(Source, Here ? "" : R.Root))] = {Source,
                                                                  false};
  }
  erase_if(Commands, [&](const BuildCommand &Build) {
    auto It = Wanted.find(realPath(Build.File));
    if (It == Wanted.end()) {
      R.Whole = false;
      return true;
    }
    It->second.second = true;
    return false;
  });
  for (const auto &[Source, Listed] : make_second_range(Wanted))
    if (!Listed)
      return createStringError("'" + Source + "' is not in the database");
  return Error::success();
}

/// Reads the flags after `--` as those of a command that is run here.
static Error expandCompilerFlags(Run &R) {
  std::vector<std::string> Words{"clang"};
  append_range(Words, R.Opts.CompilerFlags);
  auto Extra = parseCommand(absolutePath("."), "", Words);
  if (!Extra)
    return Extra.takeError();
  R.Files.addInputs(Extra->ResponseFiles);
  R.Opts.CompilerFlags = std::move(Extra->Flags);
  return Error::success();
}

static Error addCommands(Run &R, std::vector<BuildCommand> Commands) {
  if (Commands.empty())
    return createStringError("the database '" + R.Opts.Database +
                             "' has no entries");
  R.Root = rootOf(Commands);
  for (const BuildCommand &Build : Commands) {
    R.Files.addInput(Build.File);
    R.Files.addInputs(Build.ResponseFiles);
    R.Listed.push_back(Build.File);
  }
  erase_if(Commands, [&](auto &Build) { return isExcluded(R, Build.File); });
  if (!R.Opts.Sources.empty())
    if (Error E = keepNamed(R, Commands))
      return E;

  FlagAdapter Adapter;
  for (BuildCommand &Build : Commands) {
    append_range(Build.Flags, R.Opts.CompilerFlags);
    if (Build.Lang == Language::C)
      R.Units.push_back({Build, Adapter.adapt(Build)});
    else if (Build.Lang != Language::Other)
      R.PassedThrough.push_back({Build});
  }
  if (R.Units.empty())
    return createStringError("no C file is left of the database's entries");
  if (!Adapter.dropped().empty())
    say("note", "Clang reads the sources without these flags, which it "
                "rejects: " +
                    join(Adapter.dropped(), " "));
  if (size_t Count = R.PassedThrough.size())
    say("note", R.PassedThrough.front().Build.File +
                    (Count == 1 ? " is not C, and passes"
                                : " and " + utostr(Count - 1) +
                                      " more are not C, and pass") +
                    " through in the build's own configuration");
  return Error::success();
}

/// Whether the plugin stored them, and so no database lists them.
static bool isFromPlugin(const Run &R) {
  return R.Opts.Database.empty() && !R.Stored.empty();
}

static std::multimap<StringRef, const StoredUnit *> storedByFile(const Run &R) {
  std::multimap<StringRef, const StoredUnit *> ByFile;
  for (const StoredUnit &Stored : make_second_range(R.Stored))
    ByFile.emplace(Stored.Build.File, &Stored);
  return ByFile;
}

Error findUnits(Run &R) {
  if (!R.Opts.isProject())
    return addSingleFile(R);
  if (Error E = expandCompilerFlags(R))
    return E;
  if (!isFromPlugin(R)) {
    auto Commands = readDatabase(R);
    return Commands ? addCommands(R, std::move(*Commands))
                    : Commands.takeError();
  }
  auto ByFile = storedByFile(R);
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
  return addCommands(R, std::move(Commands));
}

/// The flags of \p Model, for another file of its folder.
static void borrowCommand(Unit &New, const Unit &Model, StringRef File) {
  New = {Model.Build, Model.Cmd};
  New.Build.File = New.Cmd.File = File;
  StringRef Folder = sys::path::parent_path(Model.Build.File);
  StringRef Spelled = Model.Build.Spelling;
  New.Build.Spelling = New.Cmd.Spelling =
      (Spelled.drop_back(sys::path::filename(Spelled).size()) +
       File.substr(Folder.size()).ltrim('/'))
          .str();
  std::string Old = "\"" + sys::path::stem(Model.Build.File).str() + "\"";
  for (auto *Flags : {&New.Build.Flags, &New.Cmd.Flags})
    for (std::string &Flag : *Flags)
      if (StringRef(Flag).starts_with("-DKBUILD_") &&
          StringRef(Flag).ends_with(Old))
        Flag.replace(Flag.size() - Old.size() + 1, Old.size() - 2,
                     sys::path::stem(File));
}

void applyKbuild(Run &R) {
  Kbuild Makefiles(*R.Kconfig,
                   sys::path::parent_path(realPath(R.Opts.Kconfig)).str());
  std::set<std::string> Listed;
  std::map<std::string, size_t> Folders;
  for (auto [Index, U] : enumerate(R.Units)) {
    U.Presence = Makefiles.presence(U.Build.File);
    Listed.insert(U.Build.File);
    Folders.emplace(sys::path::parent_path(U.Build.File), Index);
  }
  if (!R.Opts.isProject() || !R.Opts.Sources.empty())
    return;
  size_t Before = R.Units.size();
  for (const auto &[Folder, Sibling] : Folders)
    for (const auto &[File, When] : Makefiles.optionalSources(Folder))
      if (!isExcluded(R, File) && R.Logic->satisfiable(When) &&
          Listed.insert(File).second) {
        R.Files.addInput(File);
        R.Listed.push_back(File);
        Unit &New = R.Units.emplace_back();
        borrowCommand(New, R.Units[Sibling], File);
        New.Presence = When;
      }
  if (R.Units.size() > Before)
    say("note", "added " + Twine(R.Units.size() - Before) +
                    " of Kbuild's files that the database lacks, such as " +
                    R.Units.back().Build.File);
}

std::string unitId(StringRef File, StringRef Distinction) {
  std::string Id = sys::path::stem(File).str();
  std::replace_if(Id.begin(), Id.end(), std::not_fn(isAlnum), '_');
  return Id + "_" + digest(Distinction).substr(0, 10);
}

void nameUnits(Run &R) {
  // Objects go beside the outputs, so a.c and a.S must differ in more.
  StringSet<> Stems{"reconfigure_runtime"};

  for (Unit &U : concat<Unit>(R.Units, R.PassedThrough)) {
    StringRef Path = StringRef(U.Build.File).substr(R.Root.size()).ltrim('/');
    StringRef Extension = sys::path::extension(Path);
    std::string Base = Path.drop_back(Extension.size()).str(), Stem = Base;
    for (unsigned N = 2; !Stems.insert(Stem).second; ++N)
      Stem = Base + "." + utostr(N);
    U.Name = Stem + Extension.str();

    U.Id = unitId(U.Build.File, U.Name);
  }
  if (isFromPlugin(R)) {
    auto ByFile = storedByFile(R);
    for (Unit &U : R.Units)
      if (auto It = ByFile.lower_bound(U.Build.File);
          It != ByFile.end() && It->first == U.Build.File) {
        U.Id = It->second->Id;
        ByFile.erase(It);
      }
  }
  if (R.Opts.Shards) {
    std::vector<Unit> All = std::exchange(R.Units, {});
    for (size_t I = R.Opts.Shard - 1; I < All.size(); I += R.Opts.Shards)
      R.Units.push_back(std::move(All[I]));
  }
}

} // namespace reconfigure
