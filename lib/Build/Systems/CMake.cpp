//===- CMake.cpp - CMake, whose options are in its cache ------------------===//

#include "Host/Disk.h"
#include "Host/SourceTree.h"
#include "Snapshot.h"
#include "Systems/Ninja.h"
#include "Systems/Tests.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/Process.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

constexpr StringLiteral RememberChecks =
#include "remember_checks.cmake.inc"
    ;

struct CacheEntry {
  std::string Type, Value;
};
using CMakeCache = std::map<std::string, CacheEntry>;

CMakeCache readCMakeCache(StringRef Folder) {
  CMakeCache Entries;
  std::string Text = readFile(Folder + "/CMakeCache.txt").value_or("");
  for (StringRef Line : split(Text, '\n')) {
    auto [Key, Value] = Line.rtrim('\r').split('=');
    auto [Name, Type] = Key.rsplit(':');
    if (!Line.starts_with("#") && !Line.starts_with("//") && !Type.empty())
      Entries[Name.trim('"').str()] = {Type.str(), Value.str()};
  }
  return Entries;
}

bool isCMakesOwn(StringRef Name) {
  return any_of(
      ArrayRef<StringRef>{"CMAKE_", "CPACK_", "CTEST_", "FETCHCONTENT_"},
      [&](StringRef Prefix) { return Name.starts_with(Prefix); });
}

bool isCMakeTrue(StringRef Value) {
  return !is_contained({"", "0", "OFF", "NO", "FALSE", "N", "IGNORE"},
                       Value.upper()) &&
         !Value.ends_with("NOTFOUND");
}

class CMake : public BuildSystem {
public:
  using BuildSystem::BuildSystem;

  Error checkPrograms() const override {
    return joinErrors(requireProgram("cmake", "cmake"),
                      requireProgram("ninja", "ninja-build"));
  }
  bool buildsInPlace() const override { return false; }
  bool isScript(StringRef Name) const override {
    return Name == "CMakeLists.txt" || Name.contains(".cmake") ||
           Name.ends_with(".h.in");
  }

  std::vector<Invocation>
  configure(const Folders &In, const BuildRequest &Request) const override {
    Invocation Step{"", {"cmake", "-S", In.Source, "-B", In.Build}};
    append_range(Step.Arguments, Given.Arguments);
    append_range(Step.Arguments, arguments(Request));
    return {Step};
  }

  Words arguments(const BuildRequest &Request) const override {
    Words Result;
    for (const auto &[Option, Value] : Request.Options)
      Result.push_back("-D" + Option + "=" + Value);
    if (Words Flags = compilerFlags(Request); !Flags.empty()) {
      std::string Own = sys::Process::GetEnv("CFLAGS").value_or("");
      for (StringRef Argument : Given.Arguments)
        if (Argument.starts_with("-DCMAKE_C_FLAGS=") ||
            Argument.starts_with("-DCMAKE_C_FLAGS:"))
          Own = Argument.split('=').second;
      Result.push_back("-DCMAKE_C_FLAGS=" + Own + (Own.empty() ? "" : " ") +
                       join(Flags, " "));
    }
    return Result;
  }

  Invocation build(const Folders &In, const BuildRequest &) const override {
    return {"", {"cmake", "--build", In.Build}};
  }
  Invocation test(const Folders &In, const BuildRequest &) const override {
    return {"", {"ctest", "--test-dir", In.Build}};
  }

  Error adapt(Invocation &Step, const Folders &In,
              StringRef Memory) const override {
    // The user's arguments come later, and so count.
    Words Own{"-Wno-dev", "--no-warn-unused-cli",
              "-DFETCHCONTENT_FULLY_DISCONNECTED=ON",
              "-DCMAKE_SUPPRESS_REGENERATION=ON"};
    Step.Arguments.push_back("-GNinja");
    if (!Memory.empty()) {
      std::string Script = (Memory + "/remember_checks.cmake").str();
      Own.push_back("-DCMAKE_PROJECT_INCLUDE=" + Script);
      Step.Environment["RECONFIGURE_CHECKS"] = (Memory + "/checks").str();
      if (Error E = writeFile(Script, RememberChecks))
        return E;
      std::string Kept = (Memory + "/compilers").str();
      for (const std::string &Name : filesBelow(Kept))
        if (Error E = writeFile(In.Build + "/" + Name,
                                readFile(Kept + "/" + Name).value_or("")))
          return E;
    }
    Step.Arguments.insert(Step.Arguments.begin() + 1, Own.begin(), Own.end());
    return Error::success();
  }

  /// Keeps what CMake has found out about the compilers.
  Error remember(const Folders &In, StringRef Memory) const override {
    std::string Kept = (Memory + "/compilers/").str(), Cache;
    StringRef Scratch = In.Scratch;
    std::map<std::string, std::string> Files;
    for (const auto &[Name, Entry] : readCMakeCache(In.Build))
      if ((isCMakesOwn(Name) && Entry.Type == "FILEPATH" &&
           !StringRef(Entry.Value).contains(Scratch)) ||
          is_contained({"CMAKE_PLATFORM_INFO_INITIALIZED",
                        "CMAKE_EXECUTABLE_FORMAT", "CMAKE_UNAME"},
                       Name))
        Cache += Name + ":" + Entry.Type + "=" + Entry.Value + "\n";
    Files["CMakeCache.txt"] = Cache;
    for (StringRef Name : filesBelow(In.Build + "/CMakeFiles"))
      if (isDigit(Name.front()) && Name.count('/') == 1 &&
          Name.ends_with(".cmake"))
        Files["CMakeFiles/" + Name.str()] =
            readFile(In.Build + "/CMakeFiles/" + Name).value_or("");
    // A toolchain file among the sources is named by its path in one copy.
    if (any_of(make_second_range(Files),
               [&](StringRef Text) { return Text.contains(Scratch); }))
      return Error::success();
    for (const auto &[Name, Text] : Files)
      if (Error E = writeFile(Kept + Name, Text))
        return E;
    return Error::success();
  }

  /// The paragraph after the first "CMake Error at FILE:LINE (message):".
  std::string reason(StringRef Output) const override {
    if (!Output.contains("CMake Error"))
      return BuildSystem::reason(Output);
    auto [Heading, Rest] = Output.split("CMake Error").second.split('\n');
    StringRef Text = Heading.consume_front(": ")
                         ? Heading
                         : Rest.split("\n\n").first.split("\nCall Stack").first;
    SmallVector<StringRef> Pieces;
    SplitString(Text, Pieces);
    return join(Pieces, " ");
  }

  Expected<std::vector<BuildOption>> options(const Folders &In) const override {
    CMakeCache Cache = readCMakeCache(In.Build);
    std::vector<BuildOption> Options;
    for (const auto &[Name, Entry] : Cache) {
      // By custom, an underscore marks what users are not to set.
      if (isCMakesOwn(Name) || Name.starts_with("_"))
        continue;
      if (Entry.Type == "BOOL") {
        Options.push_back({Name,
                           BuildOption::Switch,
                           {"OFF", "ON"},
                           isCMakeTrue(Entry.Value)});
      } else if (auto Listed = Cache.find(Name + "-STRINGS");
                 Listed != Cache.end() && Entry.Type != "INTERNAL") {
        BuildOption New{Name, BuildOption::Choice};
        for (StringRef Value : split(Listed->second.Value, ';'))
          if (!is_contained(New.Values, Value))
            New.Values.push_back(Value.str());
        New.Start = find(New.Values, Entry.Value) - New.Values.begin();
        if (New.Start == New.Values.size())
          New.Values.push_back(Entry.Value);
        Options.push_back(std::move(New));
      } else if (Entry.Type == "STRING" && !Entry.Value.empty() &&
                 !Cache.contains(Name + "-ADVANCED")) {
        Options.push_back({Name, BuildOption::Text});
      }
    }
    return Options;
  }

  Expected<Plan> plan(const Folders &In, const BuildRequest &,
                      StringRef Memory) const override {
    Expected<Plan> Result = planWithNinja(In, Memory, Given.Seconds);
    if (Result && Given.Tests)
      if (Error E = listCMakeTests(In, Result->Commands, Given.Seconds)
                        .moveInto(Result->Tests))
        return E;
    return Result;
  }
  Invocation buildTarget(const Folders &In, const BuildRequest &,
                         StringRef Target, unsigned Jobs) const override {
    return buildWithNinja(In, Target, Jobs);
  }
};

} // namespace

std::unique_ptr<BuildSystem> createCMake(SystemOptions Given) {
  return std::make_unique<CMake>(std::move(Given));
}

std::optional<SystemOptions> readCMakeFolder(StringRef Folder) {
  CMakeCache Cache = readCMakeCache(Folder);
  auto Home = Cache.find("CMAKE_HOME_DIRECTORY");
  if (Home == Cache.end())
    return std::nullopt;
  SystemOptions Given{realPath(Home->second.Value)};
  for (const auto &[Name, Entry] : Cache) {
    bool Chosen =
        isCMakesOwn(Name)
            ? !Entry.Value.empty() &&
                  (Entry.Type == "UNINITIALIZED" ||
                   is_contained({"CMAKE_BUILD_TYPE", "CMAKE_C_COMPILER",
                                 "CMAKE_CXX_COMPILER", "CMAKE_C_FLAGS",
                                 "CMAKE_EXE_LINKER_FLAGS", "CMAKE_PREFIX_PATH",
                                 "CMAKE_SHARED_LINKER_FLAGS",
                                 "CMAKE_TOOLCHAIN_FILE"},
                                Name))
            : !is_contained({"INTERNAL", "STATIC"}, Entry.Type) &&
                  !StringRef(Entry.Value).ends_with("NOTFOUND");
    // Nothing may lead a scratch build to write in the user's folder.
    if (Chosen && (Name == "CMAKE_TOOLCHAIN_FILE" ||
                   !StringRef(Entry.Value).contains(Folder)))
      Given.Arguments.push_back("-D" + Name + "=" + Entry.Value);
  }
  return Given;
}

} // namespace reconfigure::build
