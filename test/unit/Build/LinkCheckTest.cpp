//===- LinkCheckTest.cpp - The linker's rules, for all settings -----------===//

#include "Link/LinkCheck.h"
#include "gtest/gtest.h"
#include <deque>

using namespace reconfigure;
using namespace reconfigure::build;

namespace {

class LinkCheck : public testing::Test {
protected:
  /// From each name to its condition.
  using Names = std::map<std::string, std::string>;

  TargetInput unit(const Names &Defined, const Names &Used = {}) {
    UnitResult &Result = Results.emplace_back();
    for (const auto &[Name, When] : Defined)
      Result.Symbols.push_back(
          {Name, {{cantFail(Formula::parse(When)), Name}}});
    for (const auto &[Name, When] : Used)
      Result.Symbols.push_back({Name, {}, cantFail(Formula::parse(When))});
    Units.push_back({&Result});
    return {TargetInput::Unit, Units.size() - 1};
  }

  TargetInput target(Product::Kind What, std::vector<TargetInput> Inputs) {
    Build.Targets.push_back({What, "", "", "cc", {}, std::move(Inputs)});
    return {TargetInput::Target, Build.Targets.size() - 1};
  }

  static TargetInput flag(const char *Text) {
    return {TargetInput::Flag, 0, {Text}};
  }

  /// For each name that a new program has an error for, its condition.
  Names errorsOf(std::vector<TargetInput> Inputs) {
    size_t Index = target(Product::Program, std::move(Inputs)).Index;
    FeatureModel Model;
    Solver S(Model);
    Names Found;
    for (const LinkError &Each : checkLinks(Build, Units, Outside, S))
      if (Each.Target == Index)
        Found[Each.Name] = Each.Found.Condition.str();
    return Found;
  }

  std::deque<UnitResult> Results;
  std::vector<UnitNames> Units;
  Translation Build;
  OutsideLibraries Outside;
};

TEST_F(LinkCheck, AMemberCountsOnlyWhereItIsLinked) {
  auto Main = unit({{"main", "1"}}, {{"f", "A"}, {"puts", "1"}});
  auto Library =
      target(Product::Archive, {unit({{"f", "1"}}, {{"gone", "1"}})});
  EXPECT_EQ(errorsOf({Main, Library}), (Names{{"gone", "A"}}));
  EXPECT_EQ(errorsOf({Main, flag("-Wl,--whole-archive"), Library}),
            (Names{{"gone", "1"}}));
}

TEST_F(LinkCheck, ArchivesAreSearchedInOrder) {
  auto Main = unit({{"main", "1"}}, {{"f", "1"}});
  auto Low = target(Product::Archive, {unit({{"g", "1"}})});
  auto High = target(Product::Archive, {unit({{"f", "1"}}, {{"g", "A"}})});
  EXPECT_EQ(errorsOf({Main, High, Low}), Names());
  EXPECT_EQ(errorsOf({Main, Low, High}), (Names{{"g", "A"}}));
  EXPECT_EQ(errorsOf({Main, flag("-Wl,--start-group"), Low, High}), Names());
}

TEST_F(LinkCheck, AnObjectHidesAMemberUntilThatIsNeeded) {
  auto Main = unit({{"main", "1"}, {"f", "1"}}, {{"g", "A"}});
  auto Library = target(Product::Archive, {unit({{"f", "1"}, {"g", "1"}})});
  EXPECT_EQ(errorsOf({Main, Library}), (Names{{"f", "A"}}));
}

TEST_F(LinkCheck, AProgramMustServeItsSharedLibraries) {
  auto Library = target(Product::SharedLibrary, {unit({}, {{"hook", "1"}})});
  EXPECT_EQ(errorsOf({unit({{"main", "1"}, {"hook", "A"}}), Library}),
            (Names{{"hook", "!A"}}));
}

TEST_F(LinkCheck, KnowsWrapAndOutsideLibraries) {
  auto Main = unit({{"main", "1"}}, {{"puts", "A"}, {"cbrt", "1"}});
  TargetInput Maths{TargetInput::Library, 0, {"-lm"}, Formula::name("B")};
  EXPECT_EQ(errorsOf({Main, flag("-Wl,--wrap=puts"), Maths}),
            (Names{{"__wrap_puts", "A"}, {"cbrt", "!B"}}));
}

} // namespace
