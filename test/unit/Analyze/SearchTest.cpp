#include "../../../lib/Analyze/Analyzer.h"
#include "reconfigure/Analyze/Coverage.h"
#include "llvm/ADT/StringExtras.h"
#include "gtest/gtest.h"
#include <random>

using namespace llvm;
using namespace reconfigure;
using namespace reconfigure::analysis;

namespace {

Formula parse(StringRef Text) { return cantFail(Formula::parse(Text)); }

/// Raises the alarm of line i + 1 under Bugs[i], and tells no path's condition.
class Oracle : public Analyzer {
public:
  explicit Oracle(Solver &S) : Analyzer({.Name = "oracle"}), S(S) {}

  Outcome variant(const Configuration &Config, const Focus &) override {
    return raise(Bugs, [&](const Formula &F) { return F.holds(Config); });
  }
  Outcome family(const Configuration &Fixed, const Focus &) override {
    return raise(Merged.empty() ? Bugs : Merged,
                 [&](const Formula &F) { return S.satisfiable(F, Fixed); });
  }

  /// What the rewritten unit gives, if that differs.
  std::vector<Formula> Bugs, Merged;
  bool StopsAtFirst = false;
  uint64_t Cost = 1;
  unsigned Runs = 0;

private:
  Outcome raise(ArrayRef<Formula> All,
                function_ref<bool(const Formula &)> Raised) {
    ++Runs;
    Outcome Result{.Cost = Cost};
    for (auto [I, Bug] : enumerate(All))
      if (Raised(Bug) && (!StopsAtFirst || Result.Alarms.empty()))
        Result.Alarms.push_back({{"a.c", unsigned(I + 1)}, "check", "bug"});
    return Result;
  }
  Solver &S;
};

class SearchTest : public testing::Test {
protected:
  void features(unsigned Count) {
    for (unsigned I = 0; I < Count; ++I)
      Unit.Features.push_back({"F" + utostr(I)});
  }
  std::vector<Finding> run() {
    Unit.Status = UnitStatus::Complete;
    Unit.Text = "rewritten";
    return search(Tool, {}, {Cmd, Fam, Formula(), Unit}, S, {}).Findings;
  }
  void expectExactly(const Finding &F, const Formula &Expected) {
    EXPECT_TRUE(F.Confirmed && F.Exact) << Expected.str();
    EXPECT_TRUE(S.implies(F.Condition, Expected) &&
                S.implies(Expected, F.Condition))
        << F.Condition.str() << " is not " << Expected.str();
    EXPECT_TRUE(Expected.holds(F.Witness));
  }

  Command Cmd;
  Family Fam;
  UnitResult Unit;
  Solver S{Fam.Model};
  Oracle Tool{S};
};

TEST_F(SearchTest, FindsThreeFeaturesAmongSixtyFourWithoutEnumerating) {
  features(64);
  Tool.Bugs = {parse("F7 && !F30 && F61")};
  std::vector<Finding> Found = run();
  ASSERT_EQ(Found.size(), 1u);
  expectExactly(Found[0], Tool.Bugs[0]);
  EXPECT_LT(Tool.Runs, 128u);
}

TEST_F(SearchTest, LearnsRandomConditions) {
  features(6);
  std::mt19937 Random(5);
  for (int Round = 0; Round < 150; ++Round) {
    Formula Bug = Formula::truth(false);
    for (unsigned Cubes = 1 + Random() % 3; Cubes--;) {
      Formula Cube;
      for (unsigned Literals = 1 + Random() % 4; Literals--;) {
        Formula Name = Formula::name("F" + utostr(Random() % 6));
        Cube = Cube && (Random() % 2 ? Name : !Name);
      }
      Bug = Bug || Cube;
    }
    Tool.Bugs = {Bug};
    S.forget();
    std::vector<Finding> Found = run();
    ASSERT_EQ(Found.size(), size_t(S.satisfiable(Bug))) << Bug.str();
    if (!Found.empty())
      expectExactly(Found[0], Bug);
  }
}

TEST_F(SearchTest, FindsTheBoundsOfAnInteger) {
  Fam.Model.Features["N"] = {"N", false, 0, 1000};
  Unit.Features = {Fam.Model.Features["N"], {"A"}};
  Tool.Bugs = {parse("A && N >= 417")};
  std::vector<Finding> Found = run();
  ASSERT_EQ(Found.size(), 1u);
  EXPECT_EQ(Found[0].Condition.str(), "N >= 417 && A");
  // The values below the bound were not all tried.
  EXPECT_FALSE(Found[0].Exact);
  EXPECT_LT(Tool.Runs, 50u);
}

TEST_F(SearchTest, KeepsToValidConfigurationsThatCompile) {
  features(3);
  Fam.Model.Constraints = {{parse("!F0 || F1")}};
  Unit.Broken = parse("F2");
  Tool.Bugs = {parse("F0"), parse("F0 && !F1"), parse("F2")};
  std::vector<Finding> Found = run();
  expectExactly(Found.at(0), parse("F0 && !F2"));
  EXPECT_EQ(Found[0].Witness.at("F1"), 1);
  for (const Finding &F : drop_begin(Found))
    EXPECT_FALSE(F.Confirmed);
}

TEST_F(SearchTest, OneBugDoesNotHideAnother) {
  features(8);
  Tool.StopsAtFirst = true;
  Tool.Bugs = {parse("F0"), parse("F1 && F2 && !F3 && F4 && !F5 && F6")};
  std::vector<Finding> Found = run();
  ASSERT_EQ(Found.size(), 2u);
  EXPECT_EQ(Found[0].Condition.str(), "F0");
  EXPECT_TRUE(S.implies(Found[1].Condition, Tool.Bugs[1] && !Tool.Bugs[0]));
  EXPECT_TRUE(S.implies(Tool.Bugs[1] && !Tool.Bugs[0], Found[1].Condition));
}

TEST_F(SearchTest, AnAlarmOfNoVariantStaysUnconfirmed) {
  features(20);
  Tool.Bugs = {parse("0")};
  Tool.Merged = {parse("F3")};
  std::vector<Finding> Found = run();
  ASSERT_EQ(Found.size(), 1u);
  EXPECT_FALSE(Found[0].Confirmed);
}

TEST_F(SearchTest, ASpentBudgetGivesATrueButInexactCondition) {
  features(30);
  Tool.Cost = 64;
  Tool.Bugs = {parse("F3 && F17")};
  std::vector<Finding> Found = run();
  ASSERT_EQ(Found.size(), 1u);
  EXPECT_FALSE(Found[0].Exact);
  EXPECT_TRUE(S.implies(Found[0].Condition, Tool.Bugs[0]));
  EXPECT_LT(Tool.Runs, 10u);
}

TEST_F(SearchTest, CoversIndependentRegionsWithTwoConfigurations) {
  features(50);
  for (auto [I, F] : enumerate(Unit.Features)) {
    Unit.Regions.push_back({"a.c", unsigned(2 * I), 0, parse(F.Name)});
    Unit.Regions.push_back({"a.c", unsigned(2 * I + 1), 0, !parse(F.Name)});
  }
  Unit.Status = UnitStatus::Complete;
  Unit.Broken = parse("F4");
  Cover Chosen = coverRegions({Unit}, S);
  ASSERT_EQ(Chosen.Configurations.size(), 2u);
  EXPECT_EQ(Chosen.Unbuildable, (std::vector<Place>{{"a.c", 8}}));
  for (const RegionInfo &R : Unit.Regions)
    EXPECT_EQ(R.Presence.holds(Chosen.Configurations[0]) ||
                  R.Presence.holds(Chosen.Configurations[1]),
              R.FirstLine != 8);
}

} // namespace
