#include "Test/Explore.h"
#include "reconfigure/Logic/Solver.h"
#include "llvm/ADT/StringExtras.h"
#include "gtest/gtest.h"

using namespace reconfigure;
using namespace reconfigure::testing;

namespace {

std::string nameOf(unsigned Index) { return "F" + llvm::utostr(Index); }

/// Runs a function of the features, and notes those that it reads.
class Simulated : public TestSubject {
public:
  using Reader = llvm::function_ref<bool(unsigned)>;

  Simulated(unsigned Count, std::function<bool(Reader)> Fails)
      : Fails(std::move(Fails)) {
    for (unsigned I = 0; I < Count; ++I)
      Model.Features[Names.emplace_back(nameOf(I))] = {nameOf(I)};
  }

  std::optional<Configuration> choose(const Formula &When,
                                      const Configuration &Wanted) override {
    if (!Logic)
      Logic.emplace(Model);
    return Logic->solve(When, Names, Wanted);
  }

  std::optional<Trial> run(const Configuration &Config) override {
    Trial Done{Config};
    if (Fails([&](unsigned I) {
          return Done.Read[nameOf(I)] = Config.at(nameOf(I));
        }))
      Done.Found[{}];
    return Done;
  }

  Formula condition(Exploration &Result) const {
    Formula When = Formula::truth(false);
    for (const Cause &Each : Result.Causes[{}])
      When = When || cubeOf(Each.Values, Model);
    return When;
  }

  bool isEquivalent(const Formula &Found, llvm::StringRef Text) {
    Formula Wanted = llvm::cantFail(Formula::parse(Text));
    Solver S(Model);
    return S.implies(Found, Wanted) && S.implies(Wanted, Found);
  }

  FeatureModel Model;

private:
  std::function<bool(Reader)> Fails;
  std::vector<std::string> Names;
  std::optional<Solver> Logic;
};

TEST(Explore, RunsOncePerPathAndNotPerConfiguration) {
  Simulated Test(
      40, [](auto Read) { return Read(3) ? Read(7) && !Read(9) : Read(20); });
  Exploration Result = explore(Test, Test.Model, 100);
  EXPECT_TRUE(Result.Exhaustive);
  EXPECT_EQ(Result.Trials.size(), 5U);
  EXPECT_TRUE(Test.isEquivalent(Test.condition(Result),
                                "F3 && F7 && !F9 || !F3 && F20"));
}

TEST(Explore, RunsOnlyValidConfigurations) {
  Simulated Test(2, [](auto Read) { return Read(0) && Read(1); });
  Test.Model.Constraints.push_back(
      {llvm::cantFail(Formula::parse("!F0 || !F1")), ""});
  Exploration Result = explore(Test, Test.Model, 100);
  EXPECT_TRUE(Result.Exhaustive);
  EXPECT_TRUE(Result.Causes.empty());
}

TEST(Explore, ShrinksFaultsOfThreeOptionsInASample) {
  constexpr unsigned Count = 16;
  for (unsigned First = 0; First + 8 < Count; ++First) {
    Simulated Test(Count, [&](auto Read) {
      for (unsigned I = 0; I < Count; ++I)
        Read(I);
      return Read(First) && !Read(First + 3) && Read(First + 8);
    });
    Exploration Result = explore(Test, Test.Model, 40);
    EXPECT_FALSE(Result.Exhaustive);
    EXPECT_TRUE(Test.isEquivalent(Test.condition(Result),
                                  nameOf(First) + " && !" + nameOf(First + 3) +
                                      " && " + nameOf(First + 8)))
        << Test.condition(Result).str();
  }
}

TEST(Explore, GivesNoConditionToAFlakyTest) {
  unsigned Runs = 0;
  Simulated Test(3, [&](auto Read) {
    return Read(0) + Read(1) + Read(2) < 4 && ++Runs % 3 == 0;
  });
  Exploration Result = explore(Test, Test.Model, 100);
  EXPECT_TRUE(Result.Flaky);
  EXPECT_TRUE(Result.Causes.empty());
}

} // namespace
