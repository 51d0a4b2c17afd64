//===- Detect.cpp - Which build system a folder has -----------------------===//

#include "Systems/Detect.h"
#include "Host/Disk.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

struct SystemInfo {
  SystemKind Kind;
  StringLiteral Name;
  std::unique_ptr<BuildSystem> (*Create)(SystemOptions);
  std::optional<SystemOptions> (*ReadBuildFolder)(StringRef);
  std::vector<StringRef> Scripts;
};

/// In the order of preference, which is that of SystemKind.
ArrayRef<SystemInfo> systems() {
  static const std::vector<StringRef> Makefiles{"GNUmakefile", "makefile",
                                                "Makefile"};
  static const SystemInfo All[] = {
      {SystemKind::CMake,
       "cmake",
       createCMake,
       readCMakeFolder,
       {"CMakeLists.txt"}},
      {SystemKind::Meson,
       "meson",
       createMeson,
       readMesonFolder,
       {"meson.build"}},
      {SystemKind::Autoconf,
       "autoconf",
       createAutoconf,
       readAutoconfFolder,
       {"configure.ac", "configure.in", "configure"}},
      {SystemKind::Kconfig, "kconfig", createKconfig, nullptr, Makefiles},
      {SystemKind::Make, "make", createMake, nullptr, Makefiles}};
  return All;
}

/// The top build script, or nothing.
std::string scriptIn(StringRef Folder, const SystemInfo &System) {
  if (System.Kind == SystemKind::Kconfig && findKconfig(Folder).empty())
    return "";
  for (StringRef Name : System.Scripts)
    if (std::string Path = (Folder + "/" + Name).str();
        sys::fs::is_regular_file(Path))
      return Path;
  return "";
}

Words foldersIn(StringRef Folder) {
  Words Found;
  std::error_code EC;
  for (sys::fs::directory_iterator It(Folder, EC), End; !EC && It != End;
       It.increment(EC))
    if (sys::fs::is_directory(It->path()) &&
        !sys::path::filename(It->path()).starts_with("."))
      Found.push_back(It->path());
  sort(Found);
  return Found;
}

/// The folders below \p Folder that have a top script of \p System, such as
/// src or build/cmake.
Words nestedProjects(StringRef Folder, const SystemInfo &System) {
  Words Found;
  for (const std::string &Child : foldersIn(Folder))
    if (!scriptIn(Child, System).empty())
      Found.push_back(Child);
  if (std::string Named = (Folder + "/build/" + System.Name).str();
      !scriptIn(Named, System).empty())
    return {Named};
  return Found;
}

/// Whether \p Folder holds more than one project, and so must not be copied.
bool isCommonGround(StringRef Folder) {
  SmallString<128> Home, Temporary;
  sys::path::home_directory(Home);
  sys::path::system_temp_directory(/*erasedOnReboot=*/true, Temporary);
  return isWithin(Home, Folder) || isWithin(Temporary, Folder) ||
         isWithin("/tmp", Folder);
}

/// The words of \p Script that start with `..`, outside comments.
Words upwardPaths(StringRef Script) {
  Words Paths;
  for (StringRef Line : split(Script, '\n')) {
    Line = Line.split('#').first.rtrim();
    for (size_t At = 0; (At = Line.find("..", At)) != StringRef::npos;) {
      StringRef Before = Line.take_front(At);
      StringRef Path = Line.substr(At).take_while(
          [](char C) { return isAlnum(C) || StringRef("./_-").contains(C); });
      At += Path.size();
      bool Starts = Before.empty() || Before.ends_with("-I") ||
                    !(isAlnum(Before.back()) || Before.back() == '.');
      // As in "Prefix .. /usr".
      bool IsProse = Path == ".." && Before.ends_with(" ") &&
                     Line.substr(At).starts_with(" ");
      if (Starts && !IsProse)
        Paths.push_back(Path.str());
    }
  }
  return Paths;
}

/// The highest folder that a path such as ../../lib in \p Script leads through.
std::string rootFor(StringRef Script) {
  StringRef Source = sys::path::parent_path(Script), Root = Source;
  for (StringRef Path : upwardPaths(readFile(Script).value_or(""))) {
    if (!sys::fs::exists(Source + "/" + Path))
      continue;
    StringRef Above = Source;
    while ((Path.consume_front("../") || Path.consume_front("..")) &&
           !sys::fs::exists(Above + "/.git") &&
           !isCommonGround(sys::path::parent_path(Above)))
      Above = sys::path::parent_path(Above);
    if (Above.size() < Root.size())
      Root = Above;
  }
  return Root.str();
}

} // namespace

StringRef systemName(SystemKind Kind) { return systems()[size_t(Kind)].Name; }

Expected<SystemKind> parseSystem(StringRef Name) {
  for (const SystemInfo &System : systems())
    if (Name.equals_insensitive(System.Name))
      return System.Kind;
  return createStringError("expected cmake, meson, autoconf, kconfig or make");
}

std::unique_ptr<BuildSystem> Detected::create() const {
  return systems()[size_t(Kind)].Create(Given);
}

Expected<Detected> detect(StringRef Written, std::optional<SystemKind> Wanted) {
  if (!sys::fs::is_directory(Written))
    return createStringError("the project '" + Written + "' is no folder");
  std::string Folder = realPath(Written);
  ArrayRef<SystemInfo> Allowed =
      Wanted ? systems().slice(size_t(*Wanted), 1) : systems();
  auto Found = [](const SystemInfo &System,
                  SystemOptions Given) -> Expected<Detected> {
    std::string Script = scriptIn(Given.Source, System);
    if (Script.empty())
      return createStringError("the build folder's sources are no longer in '" +
                               Given.Source + "'");
    return Detected{System.Kind, std::move(Given), rootFor(Script)};
  };

  for (const SystemInfo &System : Allowed)
    if (System.ReadBuildFolder)
      if (std::optional<SystemOptions> Given = System.ReadBuildFolder(Folder))
        return Found(System, std::move(*Given));
  for (const SystemInfo &System : Allowed)
    if (!scriptIn(Folder, System).empty())
      return Found(System, {Folder});
  for (const SystemInfo &System : Allowed) {
    Words Nested =
        isCommonGround(Folder) ? Words() : nestedProjects(Folder, System);
    if (Nested.size() == 1)
      return Found(System, {Nested.front()});
    if (!Nested.empty())
      return createStringError(
          "'" + Written + "' holds several projects, such as '" + Nested[0] +
          "' and '" + Nested[1] + "'; name one with --project");
  }
  Words Names;
  for (const SystemInfo &System : Allowed)
    if (System.Kind != SystemKind::Kconfig || Wanted)
      Names.push_back((System.Kind == SystemKind::Kconfig ? "Kconfig"
                       : System.Kind == SystemKind::Make  ? "Makefile"
                                                          : System.Scripts[0])
                          .str());
  return createStringError("'" + Written + "' has no " + join(Names, " or ") +
                           "; give FILE.c, -p BUILD or --project=DIR");
}

std::string BuildSystem::reason(StringRef Output) const {
  SmallVector<StringRef> Lines;
  SplitString(Output, Lines, "\n");
  for (StringRef Line : reverse(Lines))
    for (StringRef Label : {"error: ", "ERROR: "})
      if (Line.contains(Label))
        return Line.split(Label).second.trim().str();
  return Lines.empty() ? "it fails" : Lines.back().trim().str();
}

Words compilerFlags(const BuildRequest &Request) {
  Words Flags;
  // The driver passes these on after every -D, wherever they stand.
  for (const std::string &Name : Request.Undefined)
    Flags.push_back("-Wp,-U" + Name);
  append_range(Flags, Request.Defines);
  append_range(Flags, Request.Sanitizers);
  return Flags;
}

} // namespace reconfigure::build
