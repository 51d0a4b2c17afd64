//===- Trials.cpp - Running an analyzer, within a budget ------------------===//

#include "Trials.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// In the units of Outcome::Cost.
constexpr int64_t FindingBudget = 128, FindingsPerUnit = 4;
/// So much of Reasoner::work() costs 1.
constexpr uint64_t WorkPerCost = 10'000;

bool isWordPart(char C) { return isAlnum(C) || C == '_'; }

/// \p Message with the source's name for each generated one.
std::string originalNames(StringRef Message, const UnitResult &Unit) {
  std::string Out;
  while (!Message.empty()) {
    std::string Word = Message.take_while(isWordPart).str();
    if (Word.empty())
      Word = Message.front();
    auto It = Unit.Renamed.find(Word);
    Out += It == Unit.Renamed.end() ? Word : It->second;
    Message = Message.drop_front(Word.size());
  }
  return Out;
}

} // namespace

Key::Key(const Alarm &A) : Where(A.Where), Check(A.Check) {
  // Digits stay where they tell names apart.
  bool InName = false;
  for (char C : A.Message) {
    InName = isAlpha(C) || C == '_' || (InName && isDigit(C));
    if (InName || !isDigit(C))
      Shape += C;
  }
}

bool finished(const Outcome &Result, const Focus &Of) {
  if (Result.Gaps.empty())
    return true;
  return !Result.Unfinished.empty() && !Of.empty() &&
         none_of(make_first_range(Result.Unfinished),
                 [&](const std::string &Name) { return Of.contains(Name); });
}

const Alarm *Sample::find(const Key &K) const {
  auto It = Index.find(K);
  return It == Index.end() ? nullptr : It->second;
}

bool Sample::covers(const Focus &Functions) const {
  return Only.empty() || (!Functions.empty() &&
                          std::includes(Only.begin(), Only.end(),
                                        Functions.begin(), Functions.end()));
}

Trials::Trials(Analyzer &Tool, const SearchSpace &Configs,
               const UnitResult &Unit, const AnalyzeOptions &Options)
    : Tool(Tool), Configs(Configs), Unit(Unit),
      PerFinding(FindingBudget * Options.Effort),
      PerUnit(FindingsPerUnit * PerFinding /
              (Tool.Is.Frugal && Options.OneOfMany ? 2 : 1)),
      Remaining(PerUnit), Deadline(Options.Deadline) {}

bool Trials::late() {
  Late = !Samples.empty() && std::chrono::steady_clock::now() > Deadline;
  return Late || (!Samples.empty() && Configs.reasoner().gaveUp());
}

void Trials::allow() {
  Allowed = std::min(PerFinding, Remaining);
  PaidWork = Configs.reasoner().work();
}

bool Trials::spent() {
  uint64_t Due = (Configs.reasoner().work() - PaidWork) / WorkPerCost;
  PaidWork += Due * WorkPerCost;
  pay(int64_t(Due));
  return Allowed <= 0 || late();
}

void Trials::pay(const Outcome &Result) {
  // Two timeouts are enough to give up on a unit.
  pay(Result.Failed ? 2 * PerFinding : int64_t(Result.Cost));
}

void Trials::pay(int64_t Cost) {
  Allowed -= Cost;
  Remaining -= Cost;
}

const Sample *Trials::known(const Configuration &Config,
                            const Focus &Only) const {
  // A run on the whole source comes after any part of it, and overrules that.
  for (const Sample &S : reverse(Samples))
    if (S.Config == Config && S.covers(Only))
      return &S;
  return nullptr;
}

const Sample &Trials::run(const Configuration &Config, const Focus &Only) {
  Sample &New =
      Samples.emplace_back(Sample{Config, Only, Tool.variant(Config, Only)});
  for (const Alarm &A : New.Result.Alarms)
    New.Index.emplace(Key(A), &A);
  return New;
}

const Sample &Trials::confirm(const Configuration &Config) {
  if (const Sample *S = known(Config, {}))
    return *S;
  TimeTraceScope Scope("Analyze a variant");
  return run(Config, {});
}

const Sample &Trials::survey(const Configuration &Config, const Focus &Only) {
  TimeTraceScope Scope("Analyze part of a variant");
  return run(Config, Only);
}

const Sample *Trials::sample(const Configuration &Config, const Focus &Only) {
  const Sample *S = known(Config, Only);
  // One run of a large unit may cost more than the whole budget.
  if (!S && Tool.Is.Frugal && !Samples.empty() &&
      int64_t(Samples.front().Result.Cost) > Remaining)
    Allowed = Remaining = 0;
  if (S || spent())
    return S;
  Focus Used = Tool.Is.Focuses ? Only : Focus();
  TimeTraceScope Scope("Probe a variant");
  pay(run(Config, Used).Result);
  return &Samples.back();
}

const Outcome *Trials::family(const Configuration &Fixed, const Focus &Only) {
  Focus Used = Tool.Is.Focuses ? Only : Focus();
  for (const FamilyRun &Run : FamilyRuns)
    if (Run.Fixed == Fixed && (Run.Only.empty() || Run.Only == Used))
      return &Run.Result;
  bool First = FamilyRuns.empty();
  if (!hasFamily() || (!First && (spent() || FamilyRuns[0].Result.Failed)))
    return nullptr;
  TimeTraceScope Scope("Analyze the rewritten unit");
  Outcome Result = Tool.family(Fixed, Used);
  for (Alarm &A : Result.Alarms)
    A.Message = originalNames(A.Message, Unit);
  if (!First)
    pay(Result);
  FamilyRuns.push_back({Fixed, Used, std::move(Result)});
  return &FamilyRuns.back().Result;
}

std::optional<Configuration>
Trials::locate(Configuration Fixed, const Formula &Area,
               ArrayRef<std::string> Relevant, const Focus &Only,
               function_ref<bool(const Outcome &)> Raised) {
  Reasoner &S = Configs.reasoner();
  auto Keeps = [&](const Configuration &More) {
    const Outcome *Result =
        S.satisfiable(Area && Configs.agrees(More, Configs.names()))
            ? family(More, Only)
            : nullptr;
    if (!Result || !Raised(*Result))
      return false;
    Fixed = More;
    return true;
  };
  // Fixing a group at its lowest values costs one run if none of it matters.
  std::vector<ArrayRef<std::string>> Groups = {Relevant};
  while (!Groups.empty() && !spent()) {
    ArrayRef<std::string> Group = Groups.back();
    Groups.pop_back();
    std::optional<Configuration> Lowest =
        S.solve(Area && Configs.agrees(Fixed, Configs.names()));
    if (!Lowest)
      return std::nullopt;
    Configuration More = Fixed;
    for (const std::string &Name : Group)
      More[Name] = Lowest->at(Name);
    if (Keeps(More))
      continue;
    if (Group.size() > 1) {
      Groups.push_back(Group.drop_front(Group.size() / 2));
      Groups.push_back(Group.take_front(Group.size() / 2));
    } else if (Group.empty() || Fixed.contains(Group[0]) ||
               none_of(Configs.values(Group[0]), [&](int64_t Value) {
                 More[Group[0]] = Value;
                 return Keeps(More);
               })) {
      // No value keeps it, so it came from mixing configurations.
      return std::nullopt;
    }
  }
  return S.solve(Area && Configs.agrees(Fixed, Configs.names()));
}

} // namespace reconfigure::analysis
