//===- Verdicts.cpp - Showing each failure to a real build ----------------===//
//
// A failure of the one program is the user's only if a real build of its
// witness has it too. One that only the one program has is this tool's fault.
//
//===----------------------------------------------------------------------===//

#include "Execution/Progress.h"
#include "Host/Disk.h"
#include "Test/Suite.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::testing {
namespace {

/// One cause of one symptom, in one test.
struct Suspicion {
  const TestVariant *Test;
  Symptom Which;
  Formula When;
  Configuration Witness;
  /// What the real build has said, if it was asked.
  enum Reply : uint8_t {
    Unasked,
    Confirmed,
    Refuted,
    Unsteady,
    Unanswered
  } Answer = Unasked;
  Sighting Seen;
  /// The command if it is confirmed, and else why it is not.
  std::string Text;

  /// A sanitizer's report is one finding, whichever tests give it.
  std::pair<Symptom, std::string> finding() const {
    return {Which, Which.Kind.empty() ? Test->Name : ""};
  }
};

class TestJudge {
public:
  TestJudge(Run &R, const Testable &Space, Runner &Runs,
            ArrayRef<TestVariant> Tests)
      : R(R), Space(Space), Runs(Runs), Tests(Tests), Logic(Space.model()) {
    for (const TestVariant &Test : Tests)
      for (const auto &[Which, Causes] : Test.Explored.Causes)
        for (const Cause &Each : Causes)
          All.push_back({&Test, Which,
                         Test.When && cubeOf(Each.Values, Space.model()),
                         Each.Witness});
  }

  void confirm() {
    Progress Line("confirming", All.size(), "failures");
    for (Suspicion &Next : All) {
      if (Next.Answer == Suspicion::Unasked && isWorthAsking(Next) &&
          !interruption())
        askRealBuild(Next);
      Line.step(Next.Test->Name);
    }
  }

  std::vector<Finding> findings() {
    std::map<std::pair<Symptom, std::string>, std::vector<const Suspicion *>>
        Groups;
    for (const Suspicion &Each : All)
      Groups[Each.finding()].push_back(&Each);
    std::vector<Finding> Found;
    for (const auto &Group : make_second_range(Groups))
      Found.push_back(findingOf(Group));
    return Found;
  }

  std::vector<TestResult> results() {
    std::map<std::string, TestResult> ByName;
    for (const TestVariant &Test : Tests) {
      auto [It, New] = ByName.try_emplace(Test.Name, Test.Name);
      TestResult &Result = It->second;
      Result.When = New ? Test.When : Logic.simplify(Result.When || Test.When);
      Result.Runs += Test.Explored.Runs;
      Result.Exhaustive =
          (New || Result.Exhaustive) && Test.Explored.Exhaustive && Test.Marked;
      for (const Trial &Done : Test.Explored.Trials)
        for (const std::string &Name : make_first_range(Done.Read))
          Result.Features.insert(Name);
      addVerdict(Test, Result);
    }
    auto Each = make_second_range(ByName);
    return {Each.begin(), Each.end()};
  }

private:
  /// A real build is dear, so a finding gets a few, unless one has refuted it.
  bool isWorthAsking(const Suspicion &Own) {
    constexpr unsigned BuildsPerEffort = 3;
    unsigned Confirmed = 0, Asked = 0;
    std::vector<Formula> Shown;
    for (const Suspicion &Other : All)
      if (Other.finding() == Own.finding() &&
          Other.Answer != Suspicion::Unasked) {
        ++Asked;
        if (Other.Answer == Suspicion::Confirmed) {
          ++Confirmed;
          Shown.push_back(Other.When);
        }
      }
    unsigned Most = BuildsPerEffort * R.S.Opts.Check.Analysis.Effort;
    return Asked < (Confirmed == Asked ? Most : 2 * Most) &&
           !Logic.implies(Own.When,
                          Formula::make(Formula::Or, std::move(Shown)));
  }

  void askRealBuild(const Suspicion &First) {
    Configuration Config = First.Witness;
    BuildSetting Own = Space.settingOf(Config);
    Own.Others.Sanitizers = sanitizerFlags(R);
    Expected<build::Stage> Ready =
        R.P.Build->Learned->stageReal(Own.Flips, Own.Others);
    std::string Failure = Ready ? "" : toString(Ready.takeError());
    Outcomes.clear();
    for (Suspicion &Each : All) {
      if (Each.Answer != Suspicion::Unasked ||
          (&Each != &First && !(wasSeen(Each, Config) && isWorthAsking(Each))))
        continue;
      Each.Witness = Config;
      Each.Answer = Suspicion::Unanswered;
      Each.Text = Failure;
      if (Failure.empty())
        if (Error E = ask(Each, *Ready))
          Each.Text = toString(std::move(E));
    }
  }

  static bool wasSeen(const Suspicion &Own, const Configuration &Config) {
    return Own.When.holds(Config) &&
           (Own.Test->Explored.Exhaustive || Own.Witness == Config);
  }

  /// Runs the test twice. After a failure, the tests before it are run in
  /// between, as it may need what they leave.
  Expected<std::array<Outcome, 2>> runReal(const TestVariant &Test,
                                           const build::TestCase &Case,
                                           const build::Stage &Ready) {
    if (auto It = Outcomes.find(Test.Name); It != Outcomes.end())
      return It->second;
    std::array<Outcome, 2> Both;
    if (Error E =
            Runs.run(Case.Run, std::nullopt, Test.Seconds).moveInto(Both[0]))
      return E;
    if (!Both[0].Found.empty() && !Case.Parallel)
      for (const build::TestCase &Earlier : Ready.Tests) {
        if (Earlier.Name == Case.Name)
          break;
        if (!Outcomes.contains(Earlier.Name))
          consumeError(Runs.run(Earlier.Run, std::nullopt, R.S.Opts.TestSeconds)
                           .takeError());
      }
    if (Error E =
            Runs.run(Case.Run, std::nullopt, Test.Seconds).moveInto(Both[1]))
      return E;
    if (interruption())
      return createStringError("the run was interrupted");
    return Outcomes[Test.Name] = Both;
  }

  Error ask(Suspicion &Own, const build::Stage &Ready) {
    std::optional<build::TestCase> Case =
        findTest(R.S.Opts, Ready, Own.Test->Name, Ready.In.Build);
    if (!Case)
      return createStringError("the real build has no such test");
    auto Both = runReal(*Own.Test, *Case, Ready);
    if (!Both)
      return Both.takeError();
    size_t Times = count_if(
        *Both, [&](const Outcome &O) { return O.Found.contains(Own.Which); });
    Own.Answer = Times == 2 ? Suspicion::Confirmed
                 : Times    ? Suspicion::Unsteady
                            : Suspicion::Refuted;
    if (Own.Answer != Suspicion::Confirmed)
      return Error::success();
    Own.Seen = Both->front().Found.at(Own.Which);
    if (Both->front().TimedOut && Own.Which.Kind.empty())
      Own.Seen.Message = "does not end within the time limit";
    // The paths are to be those of the user's own tree.
    const build::Places &At = R.P.Build->places();
    for (const auto &[From, To] :
         {std::pair(Ready.In.Scratch + "/source", At.Root),
          std::pair(Ready.In.Scratch + "/build",
                    build::ReproductionFolder.str())})
      Own.Seen.Output = build::replaceAll(Own.Seen.Output, From, To);
    std::vector<build::Invocation> Steps;
    if (Case->Preparation)
      Steps.push_back(*Case->Preparation);
    Steps.push_back(Case->Run);
    if (StringRef(Own.Seen.Message).contains("UndefinedBehavior"))
      Steps.back().Environment["UBSAN_OPTIONS"] = "halt_on_error=1";
    Own.Text = R.P.Build->Learned->script(Ready, std::move(Steps));
    return Error::success();
  }

  /// How the one program showed it.
  static const Sighting &firstSighting(const Suspicion &Own) {
    return find_if(Own.Test->Explored.Trials,
                   [&](const Trial &T) { return T.Found.contains(Own.Which); })
        ->Found.at(Own.Which);
  }

  Finding findingOf(ArrayRef<const Suspicion *> Group) {
    auto IsConfirmed = [](const Suspicion *S) {
      return S->Answer == Suspicion::Confirmed;
    };
    const auto *Shown = find_if(Group, IsConfirmed);
    bool Confirmed = Shown != Group.end(),
         Doubted = any_of(
             Group, [](auto *S) { return S->Answer > Suspicion::Confirmed; });
    const Suspicion &Own = Confirmed ? **Shown : *Group.front();
    const Sighting &Seen = Confirmed ? Own.Seen : firstSighting(Own);
    std::vector<Formula> Cases;
    for (const Suspicion *Each : Group)
      if (!Confirmed || !Doubted || IsConfirmed(Each))
        Cases.push_back(Each->When);

    std::string Name = "test '" + Own.Test->Name + "'";
    Finding F{Seen.Where.File.empty()
                  ? R.P.Build->Learned->placeOfTest(Own.Test->Name)
                  : Seen.Where,
              Severity::Warning, "test",
              !Own.Which.Kind.empty()
                  ? Seen.Message + " in " + Name
                  : Name + " " +
                        (Seen.Message.empty() ? "fails" : Seen.Message),
              Logic.simplify(Formula::make(Formula::Or, std::move(Cases)))};
    F.Exact = !Doubted && all_of(Tests, [&](const TestVariant &Test) {
      return Test.Explored.Exhaustive ||
             (Own.Which.Kind.empty() && Test.Name != Own.Test->Name);
    });
    F.Witness = Own.Witness;
    std::erase_if(
        F.Witness, [&, Named = F.Condition.names()](const auto &Entry) {
          return !Named.contains(Entry.first) &&
                 Entry.second == Space.model().lookup(Entry.first).Low;
        });
    F.Confirmed = Confirmed;
    F.Reproduce = Confirmed ? Own.Text : "";
    F.Test = Own.Test->Name;
    F.Output = Seen.Output;
    return F;
  }

  void addVerdict(const TestVariant &Test, TestResult &Result) {
    auto Say = [&](TestResult::Kind Verdict, const Twine &Note = "") {
      if (Verdict > Result.Verdict)
        Result.Verdict = Verdict;
      if (Result.Note.empty())
        Result.Note = Note.str();
    };
    auto Selected = [&](const Configuration &Config) {
      return "RECONFIGURE=" + Space.selection(Config);
    };
    if (Test.Explored.Flaky)
      return Say(TestResult::Flaky, "it both passes and fails with " +
                                        Selected(*Test.Explored.Flaky));
    for (const Suspicion &Each : All) {
      if (Each.Test != &Test)
        continue;
      bool Stands = any_of(All, [&](const Suspicion &Other) {
        return Other.finding() == Each.finding() &&
               Other.Answer == Suspicion::Confirmed;
      });
      if (Each.Answer == Suspicion::Refuted)
        Say(TestResult::OnlyRewritten,
            "the one program fails with " + Selected(Each.Witness) +
                ", but the real build passes; this is a fault of "
                "clang-reconfigure, and not of the code");
      else if (Each.Answer == Suspicion::Unsteady)
        Say(TestResult::Flaky, "a real build both passes and fails it, or it "
                               "needs an earlier test");
      else if (Each.Answer == Suspicion::Unanswered || !Stands)
        Say(TestResult::Unfinished,
            "a failure could not be shown to a real build" +
                (Each.Text.empty() ? "" : ": " + Each.Text));
      else
        Say(Logic.implies(Test.When, Each.When) && isOnlyVariant(Test)
                ? TestResult::FailsEverywhere
                : TestResult::Fails);
    }
    if (!Test.Trouble.empty() || Test.Explored.Trials.empty())
      Say(TestResult::Unfinished,
          Test.Trouble.empty() ? "it was not run" : Test.Trouble);
    else if (!Test.Marked)
      Say(TestResult::Passes, "it runs none of the project's programs, and was "
                              "tried in one setting");
  }

  bool isOnlyVariant(const TestVariant &Test) const {
    return count_if(Tests, [&](const TestVariant &T) {
             return T.Name == Test.Name;
           }) == 1;
  }

  Run &R;
  const Testable &Space;
  Runner &Runs;
  ArrayRef<TestVariant> Tests;
  Solver Logic;
  std::vector<Suspicion> All;
  /// In the real build at hand, by the test's name.
  std::map<std::string, std::array<Outcome, 2>> Outcomes;
};

} // namespace

std::vector<Finding> judgeTests(Run &R, const Testable &Space, Runner &Runs,
                                ArrayRef<TestVariant> Tests, Report &Results) {
  TestJudge Own(R, Space, Runs, Tests);
  Own.confirm();
  Results.Tests = Own.results();
  return Own.findings();
}

} // namespace reconfigure::testing
