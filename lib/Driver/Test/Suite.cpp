//===- Suite.cpp - The project's tests, in every configuration ------------===//

#include "Test/Suite.h"
#include "Execution/Progress.h"
#include "Host/Disk.h"
#include "Output/Output.h"
#include "Test/Marks.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Threading.h"
#include "llvm/Support/TimeProfiler.h"
#include <mutex>

using namespace llvm;

namespace reconfigure::testing {

Testable::Testable(const Run &R, const Report &Results)
    : Model(modelWithExclusions(R).value_or(R.V.Fam.Model)), Settings(R) {
  auto Exclude = [&](const Formula &When) {
    if (!When.isFalse())
      Model.Constraints.push_back({!When, "it does not build"});
  };
  for (const Unit &U : R.P.Units) {
    for (const Feature &F : U.Result.Features)
      Model.Features.emplace(F.Name, F);
    Exclude(U.Presence && (U.Result.Broken || U.Result.Uncovered));
  }
  for (const build::LinkError &Each : R.Targets->Errors)
    if (!Each.MayBeDiscarded)
      Exclude(Each.Found.Condition);
  for (const Finding &F : Results.Findings)
    if (F.Level == Severity::Error && F.Confirmed && !isExclusion(F))
      Exclude(F.Condition);
}

std::optional<Configuration> Testable::choose(const Formula &When,
                                              const Configuration &Wanted,
                                              Solver &S) const {
  std::optional<Configuration> Changes = Settings.nearest(When, S, Wanted);
  return Changes ? std::optional(Settings.whole(*Changes)) : std::nullopt;
}

BuildSetting Testable::settingOf(const Configuration &Config) const {
  Configuration Changes = Config;
  std::erase_if(Changes, [&](const auto &Entry) {
    return Entry.second == Settings.startOf(Entry.first);
  });
  return Settings.settingOf(Changes);
}

std::string Testable::selection(const Configuration &Config) const {
  std::vector<std::string> Items;
  for (const auto &[Name, Value] : Config)
    if (!Model.lookup(Name).Boolean)
      Items.push_back(Name + "=" + itostr(Value));
    else if (Value)
      Items.push_back(Name);
  return join(Items, ",");
}

std::optional<build::TestCase> findTest(const Options &Opts,
                                        const build::Stage &Ready,
                                        StringRef Name, StringRef Folder) {
  if (!Opts.TestCommand.empty()) {
    build::Invocation Command{Folder.str(), {"sh", "-c", Opts.TestCommand}};
    return build::TestCase{Opts.TestCommand, Command, std::nullopt, Command};
  }
  auto It = find_if(Ready.Tests, [&](auto &Test) { return Test.Name == Name; });
  return It == Ready.Tests.end() ? std::nullopt : std::optional(*It);
}

namespace {

/// What the threads share.
struct SuiteState {
  Run &R;
  const Testable &Space;
  Runner &Runs;
  Progress Line;
  BitVector Entered;
  std::mutex Lock;
};

class StagedTest : public TestSubject {
public:
  StagedTest(SuiteState &Suite, TestVariant &Test, build::Invocation Command)
      : Suite(Suite), Test(Test), Command(std::move(Command)),
        Logic(Suite.Space.model()) {
    Test.Seconds = Suite.R.S.Opts.TestSeconds;
  }

  std::optional<Configuration> choose(const Formula &When,
                                      const Configuration &Wanted) override {
    return Suite.Space.choose(Test.When && When, Wanted, Logic);
  }
  bool solverGaveUp() const { return Logic.giveUps(); }

  std::optional<Trial> run(const Configuration &Config) override {
    if (!Test.Trouble.empty())
      return std::nullopt;
    Expected<Outcome> Ended =
        Suite.Runs.run(Command, Suite.Space.selection(Config), Test.Seconds);
    if (!Ended || interruption()) {
      Test.Trouble =
          Ended ? "the run was interrupted" : toString(Ended.takeError());
      return std::nullopt;
    }
    adjustLimit(*Ended);
    Test.Marked |= StringRef(Ended->Marks).starts_with("\1");
    Trial Done{Config, {}, std::move(Ended->Found)};
    for (const std::string &Name : Suite.R.Marks->featuresRead(Ended->Marks))
      Done.Read[Name] = Formula::name(Name).evaluate(Config);
    std::lock_guard Held(Suite.Lock);
    Suite.R.Marks->addRegions(Ended->Marks, Suite.Entered);
    Suite.Line.tick();
    return Done;
  }

private:
  /// A test that hangs in many configurations must not take the whole limit in
  /// each.
  void adjustLimit(const Outcome &Ended) {
    constexpr unsigned Margin = 20, Least = 20, MostFullWaits = 2;
    unsigned Full = Suite.R.S.Opts.TestSeconds;
    if (Ended.TimedOut && Longest == 0 && ++FullWaits == MostFullWaits)
      Test.Trouble = "no run ended within " + utostr(Full) +
                     " s; --test-seconds raises the limit";
    if (!Ended.Found.empty())
      return;
    Longest = std::max(Longest, Ended.Seconds);
    Test.Seconds =
        std::min<double>(Full, std::max<double>(Least, Margin * Longest));
  }

  SuiteState &Suite;
  TestVariant &Test;
  build::Invocation Command;
  Solver Logic;
  double Longest = 0;
  unsigned FullWaits = 0;
};

std::vector<TestVariant> learnedTests(const Run &R, Solver &S) {
  if (!R.S.Opts.TestCommand.empty())
    return {{R.S.Opts.TestCommand}};
  std::vector<TestVariant> Tests;
  for (const build::LearnedProduct &Made : R.P.Build->Learned->model().Products)
    if (Made.Is.What == build::Product::Test && S.satisfiable(Made.When))
      Tests.push_back({Made.Is.Path, Made.Is.Outline, Made.When});
  return Tests;
}

/// A configuration to configure, and the tests that are explored in its folder.
struct PlannedStage {
  BuildSetting Setting;
  std::vector<TestVariant *> Tests;
};

/// Few stages that together have every test.
Expected<std::vector<PlannedStage>>
planStages(const Testable &Space, std::vector<TestVariant *> Waiting,
           Solver &S) {
  std::vector<PlannedStage> Stages;
  while (!Waiting.empty()) {
    Formula When = Waiting.front()->When;
    for (const TestVariant *Other : Waiting)
      if (!Other->When.isTrue() && !S.implies(When, Other->When) &&
          S.satisfiable(When && Other->When))
        When = When && Other->When;
    std::optional<Configuration> Config = Space.choose(When, {}, S);
    if (!Config)
      return createStringError("no configuration builds, so no test can run");
    Stages.push_back({Space.settingOf(*Config)});
    for (TestVariant *Test : std::exchange(Waiting, {}))
      (Test->When.holds(*Config) ? Stages.back().Tests : Waiting)
          .push_back(Test);
  }
  return Stages;
}

Expected<build::Stage> configureStage(Run &R, const PlannedStage &Stage) {
  return R.P.Build->Learned->stageRewritten(Stage.Setting.Flips,
                                            Stage.Setting.Others);
}

/// \p Ready has been configured for the tests \p Waiting.
void exploreStage(SuiteState &Suite, const build::Stage &Ready,
                  std::vector<TestVariant *> Waiting) {
  const Options &Opts = Suite.R.S.Opts;
  // In the build's own order, as a test may use what an earlier one has left.
  std::vector<std::pair<TestVariant *, build::TestCase>> Groups[2];
  auto Place = [&](const TestVariant *Test) {
    return std::pair(
        find_if(Ready.Tests, [&](auto &T) { return T.Name == Test->Name; }),
        Test);
  };
  sort(Waiting, [&](auto *A, auto *B) { return Place(A) < Place(B); });
  for (TestVariant *Test : Waiting) {
    auto Case =
        findTest(Opts, Ready, Test->Name, Suite.R.P.Build->places().Output);
    if (Case && Case->Definition == Test->Definition)
      Groups[!Case->Parallel].emplace_back(Test, std::move(*Case));
    else
      Test->Trouble = "the build does not define it the same each time";
  }
  for (auto &Group : Groups)
    build::forEachInParallel(
        Group.size(),
        &Group == Groups
            ? hardware_concurrency(Opts.Threads).compute_thread_count()
            : 1,
        [&](size_t Index, unsigned) {
          auto &[Test, Case] = Group[Index];
          StagedTest Subject(Suite, *Test, Case.RunAsIs);
          Test->Explored = explore(Subject, Suite.Space.model(), Opts.TestRuns);
          Test->Explored.Exhaustive &= !Subject.solverGaveUp();
          std::lock_guard Held(Suite.Lock);
          Suite.Line.step(Test->Name);
        });
}

} // namespace
} // namespace reconfigure::testing

namespace reconfigure {

Expected<std::vector<Finding>> runTests(Run &R, Report &Results) {
  using namespace testing;
  TimeTraceScope Scope("Test");
  Testable Space(R, Results);
  Solver S(Space.model());
  if (!S.satisfiable(Formula()))
    return createStringError("no configuration builds, so no test can run");
  std::vector<TestVariant> Tests = learnedTests(R, S);
  if (Tests.empty())
    return createStringError("the build of '" + R.P.Build->places().Top +
                             "' has no tests in any setting; name a command, "
                             "as in --test=./selftest");
  std::vector<TestVariant *> Waiting;
  append_range(Waiting, make_pointer_range(Tests));
  Expected<std::vector<PlannedStage>> Stages = planStages(Space, Waiting, S);
  if (!Stages)
    return Stages.takeError();
  // A stage may correct the build's model, after which all runs would have to
  // be made again. So each is configured before any test runs, the first last.
  build::Stage Ready;
  for (const PlannedStage &Stage : reverse(*Stages))
    if (Error E = configureStage(R, Stage).moveInto(Ready))
      return E;
  if (wasSurprised(R))
    return std::vector<Finding>();
  Runner Runs(R, absolutePath(R.S.Opts.Output) + "/runs");
  {
    SuiteState Suite{R, Space, Runs, {"testing", Tests.size(), "tests"}};
    for (auto [Index, Stage] : enumerate(*Stages)) {
      if (interruption())
        break;
      if (Index)
        if (Error E = configureStage(R, Stage).moveInto(Ready))
          return E;
      exploreStage(Suite, Ready, Stage.Tests);
    }
    for (RegionInfo &Region : R.Marks->regionsOutside(Suite.Entered))
      if (!interruption() && S.satisfiable(Region.Presence) &&
          !R.P.Build->isGenerated(Region.File))
        Results.Unentered.push_back(std::move(Region));
  }
  return judgeTests(R, Space, Runs, Tests, Results);
}

} // namespace reconfigure
