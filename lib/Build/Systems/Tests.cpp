//===- Tests.cpp - The tests of a configured build ------------------------===//

#include "Systems/Tests.h"
#include "Host/Disk.h"
#include "Systems/Commands.h"
#include "Systems/MakeRecorder.h"
#include "reconfigure/Model/TextFile.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/FormatVariadic.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/Regex.h"

using namespace llvm;

namespace reconfigure::build {
namespace {

/// Tests of one name are run together, and so are one.
using TestsByName =
    MapVector<std::string, TestCase, std::map<std::string, unsigned>>;

std::vector<TestCase> inOrder(TestsByName Tests) {
  std::vector<TestCase> List;
  for (auto &[Name, Test] : Tests) {
    Test.Name = Name;
    List.push_back(std::move(Test));
  }
  return List;
}

std::vector<const json::Object *> objectsIn(const json::Value *List) {
  std::vector<const json::Object *> Objects;
  if (List && List->getAsArray())
    for (const json::Value &Item : *List->getAsArray())
      if (const json::Object *Fields = Item.getAsObject())
        Objects.push_back(Fields);
  return Objects;
}

Words stringsIn(const json::Value *List) {
  Words Strings;
  if (List && List->getAsArray())
    for (const json::Value &Item : *List->getAsArray())
      Strings.push_back(Item.getAsString().value_or("").str());
  return Strings;
}

void addCommand(TestCase &Test, const Words &Command, StringRef Directory) {
  for (const std::string &Word : Command) {
    Test.Definition += Word + '\0';
    Test.Paths.push_back(absolutePath(Word, Directory));
  }
}

/// CTest leaves out the command of a test whose program is missing.
Expected<json::Value> askCTest(const Folders &In, ArrayRef<Invocation> Commands,
                               unsigned Seconds) {
  Words Placeholders;
  BuildSteps Steps = readCommands(Commands);
  for (const Product &Made : make_first_range(Steps.Products))
    if (Made.What == Product::Program && isWithin(Made.Path, In.Scratch) &&
        !sys::fs::exists(Made.Path) && !errorToBool(writeFile(Made.Path, ""))) {
      (void)sys::fs::setPermissions(Made.Path, sys::fs::owner_all);
      Placeholders.push_back(Made.Path);
    }
  Expected<std::string> Listed =
      outputOf({In.Build, {"ctest", "--show-only=json-v1"}}, Seconds);
  for_each(Placeholders, removeTree);
  if (!Listed)
    return Listed.takeError();
  StringRef Text = *Listed;
  return json::parse(Text.substr(Text.find("{\n")));
}

class MakeTests {
public:
  MakeTests(const Invocation &Make, const Invocation &Recorded,
            unsigned Seconds)
      : Make(Make), Recorded(Recorded), Seconds(Seconds) {}

  std::vector<TestCase> list() {
    addAutomakeFolder("");
    Words Goal{"check", "TESTS="};
    if (!Tests.empty()) {
      for (TestCase &Test : Tests)
        Test.Preparation = with(Make, "", Goal);
    } else if (auto Known =
                   find_if(WholeGoals, [&](auto G) { return hasGoal(G); });
               Known != std::end(WholeGoals)) {
      Goal = {Known->str()};
      add("make " + Known->str(), "", Goal);
    } else {
      return {};
    }
    Invocation Rehearsal = with(keepGoing(Recorded, 1), "", Goal);
    Rehearsal.Arguments.push_back("-i");
    Rehearsal.Environment["RECONFIGURE_DRY"] = "1";
    runProgram(Rehearsal, Seconds);
    return std::move(Tests);
  }

private:
  static constexpr StringRef WholeGoals[] = {"check", "test", "tests"};

  /// \p Command in the subfolder \p Folder, with \p Goal for its own goals.
  static Invocation with(Invocation Command, StringRef Folder,
                         const Words &Goal) {
    Command.Directory = absolutePath(Folder, Command.Directory);
    erase_if(Command.Arguments, [](StringRef Word) {
      return Word != "make" && !Word.contains('=') && !Word.starts_with("-");
    });
    append_range(Command.Arguments, Goal);
    return Command;
  }

  /// A folder of that name is no goal.
  bool hasGoal(StringRef Goal) const {
    Exit Ended =
        runProgram(with(Recorded, "", {"-n", "MAKE=:", Goal.str()}), Seconds);
    return none_of(
        ArrayRef<StringRef>{"No rule to make target '",
                            "Nothing to be done for '"},
        [&](StringRef Reply) {
          return StringRef(Ended.Output).contains((Reply + Goal + "'").str());
        });
  }

  TestCase &add(std::string Name, StringRef Folder, const Words &Goal) {
    return Tests.emplace_back(TestCase{std::move(Name),
                                       with(Make, Folder, Goal), std::nullopt,
                                       with(Recorded, Folder, Goal)});
  }

  /// \p Folder is empty, or ends with a slash.
  void addAutomakeFolder(const std::string &Folder) {
    Invocation Here = with(Make, Folder, {});
    std::string Makefile = readFile(Here.Directory + "/Makefile").value_or("");
    auto Has = [&](StringRef Text) {
      return StringRef(Makefile).contains(Text);
    };
    auto Expand = [&](StringRef Text) {
      return expandWithMake(Here, Text, Seconds);
    };
    if (!Has("generated by automake"))
      return;
    SmallVector<StringRef> Names, Subfolders;
    std::string Below = Has("\nSUBDIRS =") ? Expand("$(SUBDIRS)") : "";
    SplitString(Below, Subfolders);
    for (StringRef Name : Subfolders)
      if (Name != "." && !Name.contains(".."))
        addAutomakeFolder(Folder + Name.str() + "/");
    if (Has("\ncheck-local:"))
      add(Folder + "check-local", Folder, {"check-local"});
    if (!Has("\ncheck-TESTS:"))
      return;
    std::string
        Listed = Expand("$(TESTS)"),
        Shared = Expand(
            "$(XFAIL_TESTS) $(TESTS_ENVIRONMENT) $(AM_TESTS_ENVIRONMENT) "
            "$(LOG_COMPILER) $(AM_LOG_FLAGS)");
    SplitString(Listed, Names);
    for (StringRef Name : Names) {
      TestCase &Test =
          add(Folder + Name.str(), Folder,
              {"-s", "check-TESTS", "TESTS=" + Name.str(), "VERBOSE=1"});
      Test.Definition = Shared;
      addCommand(Test, {Name.str()}, Here.Directory);
      Test.Parallel = Has("\nTEST_SUITE_LOG =");
      Test.RunAsIs.Arguments.push_back("TEST_SUITE_LOG=suite-" + hashOf(Name) +
                                       ".log");
    }
  }

  const Invocation &Make, &Recorded;
  unsigned Seconds;
  std::vector<TestCase> Tests;
};

} // namespace

Expected<std::vector<TestCase>> listCMakeTests(const Folders &In,
                                               ArrayRef<Invocation> Commands,
                                               unsigned Seconds) {
  if (!sys::fs::exists(In.Build + "/CTestTestfile.cmake"))
    return std::vector<TestCase>();
  Expected<json::Value> Listed = askCTest(In, Commands, Seconds);
  if (!Listed)
    return Listed.takeError();
  // CTest runs one test at a time, unless it is told otherwise.
  bool Allowed =
      sys::Process::GetEnv("CTEST_PARALLEL_LEVEL").value_or("1") != "1";
  TestsByName Tests;
  std::map<std::string, Words> Needs;
  const json::Object *Top = Listed->getAsObject();
  for (const json::Object *Entry :
       objectsIn(Top ? Top->get("tests") : nullptr)) {
    json::Object Properties;
    for (const json::Object *Each : objectsIn(Entry->get("properties")))
      if (const json::Value *Value = Each->get("value"))
        Properties[Each->getString("name").value_or("").str()] = *Value;
    if (Properties.getBoolean("DISABLED") == true)
      continue;
    std::string Name = Entry->getString("name").value_or("").str();
    TestCase &Test = Tests[Name];
    addCommand(Test, stringsIn(Entry->get("command")),
               Properties.getString("WORKING_DIRECTORY").value_or(In.Build));
    append_range(Needs[Name], stringsIn(Properties.get("DEPENDS")));
    Test.Parallel =
        Allowed && none_of(Properties, [](const auto &Each) {
          return is_contained({"RUN_SERIAL", "RESOURCE_LOCK", "RESOURCE_GROUPS",
                               "DEPENDS", "FIXTURES_SETUP", "FIXTURES_CLEANUP",
                               "FIXTURES_REQUIRED"},
                              StringRef(Each.first));
        });
    Test.Definition += formatv("{0}", json::Value(std::move(Properties)));
  }
  for (auto &[Name, Test] : Tests) {
    Words Wanted{Name};
    for (size_t I = 0; I < Wanted.size(); ++I)
      for (const std::string &Earlier : Needs[Wanted[I]])
        if (!is_contained(Wanted, Earlier))
          Wanted.push_back(Earlier);
    std::string Pattern = join(map_range(Wanted, Regex::escape), "|");
    Test.RunAsIs = Test.Run = {
        "",
        {"ctest", "--test-dir", In.Build, "--output-on-failure", "-R",
         Wanted.size() == 1 ? "^" + Pattern + "$" : "^(" + Pattern + ")$"}};
  }
  return inOrder(std::move(Tests));
}

std::vector<TestCase> listMesonTests(const Folders &In,
                                     const json::Value &Listed) {
  TestsByName Tests;
  for (const json::Object *Entry : objectsIn(&Listed)) {
    std::string Name = Entry->getString("name").value_or("").str();
    TestCase &Test = Tests[Name];
    addCommand(Test, stringsIn(Entry->get("cmd")),
               Entry->getString("workdir").value_or(In.Build));
    if (const json::Value *Environment = Entry->get("env"))
      Test.Definition += formatv("{0}", *Environment);
    Test.Parallel = Entry->getBoolean("is_parallel").value_or(false);
    Test.Preparation = {"", {"ninja", "-C", In.Build, MesonTestPrograms.str()}};
    // What precedes a colon is taken for a project.
    bool IsPlain =
        !StringRef(Name).contains(':') && !StringRef(Name).starts_with("-");
    Test.RunAsIs =
        Test.Run = {"",
                    {"meson", "test", "-C", In.Build, "--no-rebuild",
                     "--print-errorlogs", IsPlain ? Name : ":" + Name}};
    Test.RunAsIs.Arguments.push_back("--logbase=" + hashOf(Name));
  }
  return inOrder(std::move(Tests));
}

std::vector<TestCase> listMakeTests(const Invocation &Make,
                                    const Invocation &Recorded,
                                    unsigned Seconds) {
  return MakeTests(Make, Recorded, Seconds).list();
}

StringRef withoutSummary(StringRef Output) {
  for (StringRef End : {"\nTest project ", "\n.. contents:: "})
    if (size_t At = Output.find(End); At != StringRef::npos)
      Output = Output.drop_front(At + 1).split('\n').second;
  for (StringRef Start :
       {"% tests passed, ", "Summary of Failures:", "Testsuite summary for "})
    if (size_t At = Output.rfind(Start); At != StringRef::npos)
      return Output.take_front(Output.rfind('\n', At)).rtrim("=\n ");
  return Output;
}

} // namespace reconfigure::build
