#include "reconfigure/Link/Linker.h"
#include "gtest/gtest.h"
#include <deque>

using namespace llvm;
using namespace reconfigure;

namespace {

Formula when(StringRef Text) { return cantFail(Formula::parse(Text)); }

Symbol defines(StringRef Name, StringRef When, bool Weak = false) {
  return {Name.str(), {{when(When), Name.str(), Weak, {"def.c", 1}}}};
}

Symbol uses(StringRef Name, StringRef When, bool System = false) {
  return {Name.str(), {}, when(When), {"use.c", 2}, true, System};
}

class LinkerTest : public testing::Test {
protected:
  LinkerTest() { unit({defines("main", "1")}); }

  UnitResult &unit(std::vector<Symbol> Symbols, StringRef Presence = "1") {
    UnitResult &R = Results.emplace_back();
    R.File = "unit" + std::to_string(Units.size()) + ".c";
    R.Symbols = std::move(Symbols);
    Units.push_back({&R, when(Presence)});
    return R;
  }

  /// The plan, and then the faults.
  std::string link() {
    Solver S(Model);
    Linker L(Units, Whole, Outside, S);
    Plan = L.plan();

    LinkFaults Faults = L.faults(Plan);
    std::string Text = dumpPlan(Plan);
    for (const Finding &F : Faults.Findings) {
      EXPECT_TRUE(F.Condition.holds(F.Witness));
      Text += std::string(F.Level == Severity::Error ? "error"
                          : F.Confirmed              ? "warning"
                                                     : "guess") +
              " when " + F.Condition.str() + "\n";
    }
    for (const Refusal &R : Faults.Refusals)
      Text += "refuse " + R.When.str() +
              (R.UnlessLinked.empty() ? "\n" : " unless linked\n");
    for (const auto &[Index, C] : Faults.Caveats)
      Text += "caveat in " + std::to_string(Index) + "\n";
    return Text;
  }

  FeatureModel Model;
  Libraries Outside;
  bool Whole = true;
  std::deque<UnitResult> Results;
  std::vector<LinkUnit> Units;
  LinkPlan Plan;
};

TEST_F(LinkerTest, LeavesOneDefinitionAlone) {
  unit({defines("f", "A")});
  unit({uses("f", "A && B"), uses("puts", "B"), uses("from_a_library", "1")});
  EXPECT_EQ(link(), "");
}

TEST_F(LinkerTest, DispatchesBetweenUnits) {
  unit({defines("f", "A")});
  unit({defines("f", "1")}, "!A");
  UnitResult &User = unit({uses("f", "1")});
  EXPECT_EQ(link(), "f is f when A\nf is f when !A\n");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, User, {})), dumpPlan(Plan));
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Results.front(), {})), "");
}

TEST_F(LinkerTest, FallsBackOnTheCLibrary) {
  unit({defines("strnlen", "!HAVE")});
  unit({uses("strnlen", "1")});
  EXPECT_EQ(link(), "strnlen is strnlen when !HAVE\n");
}

TEST_F(LinkerTest, WeakDefinitionsYield) {
  unit({defines("always", "1", true), defines("hook", "1", true)});
  unit({defines("always", "1"), defines("hook", "A")});
  EXPECT_EQ(link(), "hook is hook when A\nhook is hook when !A\n");
}

TEST_F(LinkerTest, FindsAMissingDefinition) {
  unit({defines("f", "A")});
  unit({uses("f", "B")});
  EXPECT_EQ(link(), "error when B && !A\nrefuse B && !A\n");
  Model.Constraints.push_back({when("!B || A")});
  EXPECT_EQ(link(), "");
}

TEST_F(LinkerTest, DoesNotBlameWhatDoesNotCompile) {
  unit({defines("f", "A")}).Broken = when("!A");
  unit({uses("f", "1")});
  EXPECT_EQ(link(), "");
}

TEST_F(LinkerTest, DoesNotBlameWhatMayBeDiscarded) {
  unit({defines("f", "A")});
  unit({uses("f", "1")});
  Units.back().Collected = true;
  EXPECT_EQ(link(), "guess when !A\ncaveat in 2\n");
  Results.back().Symbols.front().Users = {{"unused", Formula()}};
  EXPECT_EQ(link(), "guess when !A\n");
}

TEST_F(LinkerTest, FindsADoubleDefinition) {
  unit({defines("f", "A")});
  unit({defines("f", "B")});
  EXPECT_EQ(link(), "f is f when A\nf is f when B && !A\nf is weak\n"
                    "error when A && B\nrefuse A && B\n");
}

TEST_F(LinkerTest, DeadCodeIsNoUse) {
  UnitResult &User = unit({uses("never", "0")});
  User.Symbols[0].Imports = {"never", "never_2"};
  EXPECT_EQ(link(), "never is weak\n");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, User, {})), "");
  EXPECT_EQ(weakPragmas(Plan, User),
            "#pragma weak never\n#pragma weak never_2\n");
}

TEST_F(LinkerTest, TheOnlyDefinerOfCopiesIsNotLiftedAgain) {
  UnitResult &Owner = unit({{"f", {{when("A"), "f_1"}, {when("!A"), "f_2"}}}});
  UnitResult &User = unit({uses("f", "1")});
  std::string Dispatch = "f is f_1 when A\nf is f_2 when !A\n";
  EXPECT_EQ(link(), Dispatch);
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Owner, {})), "");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, User, {})), Dispatch);
}

TEST_F(LinkerTest, AnUnknownNameMayComeFromALibrary) {
  unit({uses("inflate", "Z")});
  EXPECT_EQ(link(),
            "inflate is weak\nwarning when Z\nrefuse Z unless linked\n");
  Outside.addSource(".globl inflate\n");
  EXPECT_EQ(link(), "inflate is weak\nrefuse Z unless linked\n");
}

TEST_F(LinkerTest, SeveralProgramsDoNotClash) {
  unit({defines("main", "1")});
  EXPECT_EQ(link(), "");
}

TEST_F(LinkerTest, RecordsMustAgree) {
  unit({}).Records = {
      {"same", false, false, "x"},
      {"seen", true, true, "x"},
      {"odd", false, false, "x", {}, {}, {{"a", 4, 4}, {"c", 1, 1}}}};
  UnitResult &Other = unit({});
  Other.Records = {
      {"same", false, false, "x"},
      {"seen", false, false, "x"},
      {"odd", false, false, "y", {}, {}, {{"a", 8, 2}, {"b", 2, 2}}}};
  EXPECT_EQ(link(), "seen is exact\ncaveat in 2\ncaveat in 2\n");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Results[1], {})), "");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Other, {})), dumpPlan(Plan));

  // Rooms wait until the exact copies are there.
  Other.Records[1] = Results[1].Records[1];
  std::string Rooms = "odd has a:8/4 b:2/2 c:1/1\n";
  EXPECT_EQ(link(), "seen is exact\n" + Rooms + "caveat in 2\n");
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Results[1], {})), Rooms);
  EXPECT_EQ(dumpPlan(slicePlan(Plan, Other, {})), Rooms);
}

} // namespace
