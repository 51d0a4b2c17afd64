//===- Autoconf.cpp - A configure script, whose help lists its options ----===//
//
// It builds in place, which works for every such project. A script that was
// written by hand is taken too, if it has the same kind of help.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "Host/Shell.h"
#include "Snapshot.h"
#include "Systems/MakeRecorder.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/Process.h"
#include <mutex>

using namespace llvm;

namespace reconfigure::build {
namespace {

/// The options that Autoconf, Automake and Libtool add to every script.
bool isAutotoolsOwn(StringRef Name) {
  return is_contained({"FEATURE", "PACKAGE", "option-checking", "silent-rules",
                       "dependency-tracking", "maintainer-mode", "fast-install",
                       "libtool-lock", "aix-soname", "gnu-ld", "sysroot", "pic",
                       "rpath", "largefile", "year2038"},
                      Name);
}

/// A line of help such as `  --disable-retry   give up at once`.
std::optional<BuildOption> optionInHelp(StringRef Line) {
  Line = Line.ltrim(" \t[");
  if (!Line.consume_front("--"))
    return std::nullopt;
  StringRef Word = Line.take_while(
      [](char C) { return isAlnum(C) || StringRef("-_.+").contains(C); });
  auto [Verb, Name] = Word.split('-');
  if (Name.empty() || isAutotoolsOwn(Name) ||
      !is_contained({"enable", "disable", "with", "without"}, Verb))
    return std::nullopt;
  BuildOption Option{(Verb.starts_with("with") ? "with-" : "enable-") +
                         Name.str(),
                     BuildOption::Switch,
                     {"no", "yes"},
                     Verb == "disable" || Verb == "without",
                     BuildOption::Guessed};
  StringRef Rest = Line.drop_front(Word.size());
  // Libtool's, which change what it does with the same commands.
  if (Rest.starts_with("[=PKGS]") && (Name == "shared" || Name == "static"))
    return BuildOption{Option.Name, BuildOption::LibraryKind};
  bool NeedsValue = Rest.starts_with("=");
  StringRef Value = Rest.take_until(isSpace).trim("=[]{}()<>");
  SmallVector<StringRef> Choices;
  SplitString(Value, Choices, "|,/");
  auto IsWord = [](StringRef Choice) {
    return Choice.lower() == Choice && !Choice.contains("..");
  };
  if (!NeedsValue || Value.empty() || is_contained(Choices, "yes"))
    return Option;
  if (Choices.size() < 2 || !all_of(Choices, IsWord))
    return BuildOption{Option.Name, BuildOption::Text};
  return BuildOption{Option.Name, BuildOption::Choice,
                     Words(Choices.begin(), Choices.end()), 0,
                     BuildOption::Guessed};
}

class Autoconf : public BuildSystem {
public:
  explicit Autoconf(SystemOptions Options) : BuildSystem(std::move(Options)) {
    std::optional<std::string> Script = readFile(Given.Source + "/configure");
    HasScript = Script.has_value();
    Generated = !Script || StringRef(*Script).contains("GNU Autoconf");
  }

  Error checkPrograms() const override {
    Error Missing = joinErrors(requireProgram("make", "make"),
                               requireProgram("bash", "bash"));
    if (HasScript)
      return Missing;
    Missing = joinErrors(std::move(Missing),
                         requireProgram("autoreconf", "autoconf"));
    if (sys::fs::exists(Given.Source + "/Makefile.am"))
      Missing = joinErrors(std::move(Missing),
                           requireProgram("automake", "automake"));
    if (StringRef(readFile(Given.Source + "/configure.ac").value_or(""))
            .contains("LT_INIT"))
      Missing = joinErrors(std::move(Missing),
                           requireProgram("libtoolize", "libtool"));
    return Missing;
  }
  bool buildsInPlace() const override { return true; }
  bool isScript(StringRef Name) const override {
    return Name.starts_with("configure") || Name.starts_with("Makefile.") ||
           Name.ends_with(".m4") || Name.ends_with(".h.in");
  }

  std::vector<Invocation> bootstrap(const Folders &In) const override {
    if (HasScript)
      return {};
    return {{In.Source, {"autoreconf", "-i"}}};
  }

  std::vector<Invocation>
  configure(const Folders &In, const BuildRequest &Request) const override {
    Invocation Step{In.Build, script()};
    append_range(Step.Arguments, Given.Arguments);
    append_range(Step.Arguments, arguments(Request));
    return {Step};
  }

  Words arguments(const BuildRequest &Request) const override {
    Words Result;
    for (const auto &[Option, Value] : Request.Options) {
      auto [Verb, Name] = StringRef(Option).split('-');
      if (Value == "no")
        Result.push_back((Verb == "with" ? "--without-" : "--disable-") +
                         Name.str());
      else
        Result.push_back("--" + Option + (Value == "yes" ? "" : "=" + Value));
    }
    if (Words Flags = compilerFlags(Request); !Flags.empty()) {
      std::string Own = sys::Process::GetEnv("CPPFLAGS").value_or("");
      for (StringRef Argument : Given.Arguments)
        if (Argument.consume_front("CPPFLAGS="))
          Own = Argument;
      Result.push_back("CPPFLAGS=" + Own + (Own.empty() ? "" : " ") +
                       join(Flags, " "));
    }
    if (!Request.Sanitizers.empty())
      Result.push_back("LDFLAGS=" + join(Request.Sanitizers, " "));
    return Result;
  }

  Invocation build(const Folders &In, const BuildRequest &) const override {
    return {In.Build, {"make"}};
  }
  Invocation test(const Folders &In, const BuildRequest &) const override {
    return {In.Build, {"make", "check"}};
  }

  Error adapt(Invocation &Step, const Folders &In,
              StringRef Memory) const override {
    if (!Generated)
      return Error::success();
    std::string Cache = In.Scratch + "/config.cache";
    Step.Arguments.push_back("--cache-file=" + Cache);
    return writeFile(
        Cache,
        Memory.empty() ? "" : readFile(Memory + "/config.cache").value_or(""));
  }

  Error remember(const Folders &In, StringRef Memory) const override {
    return writeFile(Memory + "/config.cache",
                     join(checksIn(In.Scratch, In), ""));
  }
  bool forget(const Folders &In, StringRef Memory) const override {
    Words Kept = checksIn(Memory, In), Repeated = checksIn(In.Scratch, In);
    return std::erase_if(
               Kept,
               [&](auto &Check) { return !is_contained(Repeated, Check); }) &&
           !errorToBool(writeFile(Memory + "/config.cache", join(Kept, "")));
  }
  bool memoryCanBeStale() const override { return Generated; }

  Expected<std::vector<BuildOption>> options(const Folders &In) const override {
    Invocation Ask{In.Build, script()};
    Ask.Arguments.push_back("--help");
    // A script that was written by hand may end its help with a failure.
    std::call_once(Asked,
                   [&] { Help = runProgram(Ask, Given.Seconds).Output; });
    std::vector<BuildOption> Options;
    for (StringRef Line : split(Help, '\n'))
      if (std::optional<BuildOption> New = optionInHelp(Line);
          New && Line.size() - Line.ltrim().size() < MaxHelpIndent &&
          none_of(Options, [&](const BuildOption &Old) {
            return Old.identifier() == New->identifier();
          }))
        Options.push_back(std::move(*New));
    return Options;
  }

  Expected<Plan> plan(const Folders &In, const BuildRequest &Request,
                      StringRef) const override {
    return planWithMake(withoutAutotools(build(In, Request)), In, Given);
  }
  Invocation buildTarget(const Folders &In, const BuildRequest &Request,
                         StringRef, unsigned Jobs) const override {
    return keepGoing(withoutAutotools(build(In, Request)), Jobs);
  }

private:
  /// Further in, a line continues the description of another option.
  static constexpr size_t MaxHelpIndent = 16;

  /// The entries of the cache in \p Folder that another build may use.
  static Words checksIn(StringRef Folder, const Folders &In) {
    Words Checks;
    std::string Text = readFile(Folder + "/config.cache").value_or("");
    // A value may span lines. The script refuses a cache for other variables.
    bool Keeps = false;
    for (StringRef Line : split(StringRef(Text).rtrim('\n'), '\n')) {
      if (StringRef Name = Line.split('=').first; Name.contains("_cv_")) {
        Keeps = !Name.contains("ac_cv_env_") && !Line.contains(In.Scratch);
        if (Keeps)
          Checks.emplace_back();
      }
      if (Keeps)
        Checks.back().append(Line).push_back('\n');
    }
    return Checks;
  }

  Words script() const {
    if (HasScript && !sys::fs::can_execute(Given.Source + "/configure"))
      return {"sh", "./configure"};
    return {"./configure"};
  }

  /// A checkout's files have times that would have the script made again.
  static Invocation withoutAutotools(Invocation Make) {
    append_range(Make.Arguments, Words{"ACLOCAL=:", "AUTOCONF=:", "AUTOMAKE=:",
                                       "AUTOHEADER=:", "MAKEINFO=:"});
    return Make;
  }

  bool HasScript, Generated;
  mutable std::once_flag Asked;
  mutable std::string Help;
};

} // namespace

std::unique_ptr<BuildSystem> createAutoconf(SystemOptions Given) {
  return std::make_unique<Autoconf>(std::move(Given));
}

std::optional<SystemOptions> readAutoconfFolder(StringRef Folder) {
  std::optional<std::string> Status = readFile(Folder + "/config.status");
  if (!Status)
    return std::nullopt;
  auto WordsOf = [&](StringRef Text) {
    std::vector<Invocation> Commands = splitCommands(Text, Folder);
    return Commands.empty() ? Words() : Commands.front().Arguments;
  };
  auto Variable = [&](StringRef Name) {
    Words Value = WordsOf(StringRef(*Status)
                              .split(("\n" + Name + "=").str())
                              .second.split('\n')
                              .first);
    return Value.empty() ? "" : Value.front();
  };
  SystemOptions Given{realPath(absolutePath(Variable("srcdir"), Folder)),
                      WordsOf(Variable("ac_cs_config"))};
  erase_if(Given.Arguments, [](StringRef Word) {
    return Word == "-C" || Word == "--config-cache" ||
           Word.starts_with("--cache-file") || Word.starts_with("--srcdir");
  });
  return Given;
}

} // namespace reconfigure::build
