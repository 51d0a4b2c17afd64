//===- SearchSpace.cpp - Which configurations are worth a run -------------===//

#include "SearchSpace.h"
#include "reconfigure/Analyze/Coverage.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

void collectConstants(const Formula &F, std::set<int64_t> &Out) {
  if (F.kind() == Formula::Number)
    Out.insert(F.value());
  for (const Formula &Operand : F.operands())
    collectConstants(Operand, Out);
}

Focus closure(Focus Reached, const StringMap<std::vector<StringRef>> &Edges) {
  std::vector<std::string> Work(Reached.begin(), Reached.end());
  while (!Work.empty()) {
    auto It = Edges.find(Work.back());
    Work.pop_back();
    if (It != Edges.end())
      for (StringRef Next : It->second)
        if (Reached.insert(Next.str()).second)
          Work.push_back(Next.str());
  }
  return Reached;
}

/// The unit's features, and then those that decide whether it is built.
std::vector<std::string> namesOf(const Subject &In) {
  std::set<std::string> Others = In.Presence.names();
  Others.merge(In.Unit.Broken.names());
  for (const RegionInfo &R : In.Unit.Regions)
    Others.merge(R.Presence.names());
  std::vector<std::string> Names;
  for (const Feature &F : In.Unit.Features) {
    Names.push_back(F.Name);
    Others.erase(F.Name);
  }
  append_range(Names, Others);
  return Names;
}

} // namespace

Formula excludedOnPurpose(const UnitResult &Unit) {
  std::vector<Formula> Parts;
  for (const Finding &F : Unit.Findings)
    // The others are in the model.
    if (F.Check == "error-directive" && F.Confirmed)
      Parts.push_back(F.Condition);
  return Formula::make(Formula::Or, std::move(Parts));
}

SearchSpace::SearchSpace(const Subject &In, Solver &S,
                         const Analyzer::Traits &Tool)
    : Unit(In.Unit), Tool(Tool),
      Valid(In.Presence &&
            !(Tool.Tolerant ? excludedOnPurpose(Unit) : Unit.Broken)),
      Names(namesOf(In)), Logic(S), S(S, Names) {
  for (const RegionInfo &R : Unit.Regions)
    collectConstants(R.Presence, Constants);
  for (const FunctionInfo &F : Unit.Functions) {
    Definitions[F.Name].push_back(&F);
    for (const std::string &Callee : F.Callees) {
      Callees[F.Name].push_back(Callee);
      Callers[Callee].push_back(F.Name);
    }
  }
}

Formula SearchSpace::domain(const Place &Where) const {
  // A region's presence includes that of the regions around it.
  const RegionInfo *Innermost = nullptr;
  for (const RegionInfo &R : Unit.Regions)
    if (R.FirstLine < Where.Line && Where.Line < R.LastLine &&
        R.File == Where.File &&
        (!Innermost || R.FirstLine > Innermost->FirstLine))
      Innermost = &R;
  return Innermost ? Valid && Innermost->Presence : Valid;
}

Focus SearchSpace::enclosing(const Place &Where) const {
  Focus Functions;
  for (const FunctionInfo &F : Unit.Functions)
    if (F.FirstLine <= Where.Line && Where.Line <= F.LastLine &&
        F.File == Where.File)
      Functions.insert(F.Name);
  return Functions;
}

Focus SearchSpace::overlapping(const RegionInfo &R) const {
  Focus Functions = enclosing({R.File, R.FirstLine});
  for (const FunctionInfo &F : Unit.Functions)
    if (R.FirstLine < F.FirstLine && F.LastLine < R.LastLine &&
        F.File == R.File)
      Functions.insert(F.Name);
  return Functions;
}

Focus SearchSpace::callers(const Place &Where) const {
  return Tool.Local ? enclosing(Where) : closure(enclosing(Where), Callers);
}

std::vector<std::string> SearchSpace::featuresOf(const Focus &Functions) const {
  if (Functions.empty())
    return Names;
  std::set<std::string> Used;
  for (const std::string &Name : Functions)
    for (const FunctionInfo *F : Definitions.lookup(Name)) {
      Used.insert(F->Features.begin(), F->Features.end());
      Used.merge(F->Presence.names());
    }
  // An error anywhere can silence a warning.
  if (Tool.Tolerant)
    Used.merge(Unit.Broken.names());
  std::vector<std::string> Result;
  copy_if(Names, std::back_inserter(Result),
          [&](const std::string &N) { return Used.contains(N); });
  return Result;
}

std::vector<std::string> SearchSpace::reads(const std::string &Function) const {
  return featuresOf(closure({Function}, Callees));
}

std::vector<std::string> SearchSpace::relevant(const Alarm &A) const {
  // These are about the rest of the unit, though they point at a function.
  StringRef Check = A.Check;
  if (Check.ends_with("unused-function") || Check.contains("unneeded-") ||
      Check.contains("missing-prototypes"))
    return Names;
  Focus Functions = callers(A.Where);
  return featuresOf(Tool.Local ? Functions : closure(Functions, Callees));
}

std::vector<int64_t> SearchSpace::values(StringRef Name) const {
  constexpr uint64_t MaxWhole = 16;
  Feature F = S.model().lookup(Name);
  std::set<int64_t> Values = {F.Low, F.High};
  if (uint64_t(F.High) - uint64_t(F.Low) <= MaxWhole) {
    for (int64_t V = F.Low; V < F.High; ++V)
      Values.insert(V);
  } else {
    for (int64_t C : Constants)
      if (F.Low <= C && C <= F.High)
        Values.insert({C - (C > F.Low), C, C + (C < F.High)});
  }
  return {Values.begin(), Values.end()};
}

Configuration SearchSpace::pattern(unsigned Index) const {
  Configuration Config;
  for (const std::string &Name : Names) {
    std::vector<int64_t> Values = values(Name);
    // Patterns come in opposite pairs. Every second pair is lopsided.
    unsigned Pair = Index / 2;
    uint64_t Hash = xxh3_64bits(Name + "/" + utostr(Pair));
    size_t Choice = Hash % Values.size();
    if (Pair == 0 || (Pair % 2 == 0 && Hash >> 63))
      Choice = 0;
    Config[Name] = Values[Index % 2 ? Values.size() - 1 - Choice : Choice];
  }
  return Config;
}

std::vector<Configuration> SearchSpace::cover(size_t Limit) const {
  std::vector<Formula> Goals;
  for (const RegionInfo &R : Unit.Regions)
    Goals.push_back(R.Presence);
  return meetGoals(std::move(Goals), Valid && !Unit.Broken, Names, Logic,
                   Limit);
}

std::vector<Configuration> SearchSpace::lean(size_t Limit) const {
  // Each goal fixes the features of one function, so goals of functions that
  // share no feature fit into one configuration.
  Formula Base = Valid && !Unit.Broken;
  std::vector<Formula> Goals;
  std::set<std::pair<std::string, Focus>> Seen;
  StringMap<std::optional<Configuration>> Least;
  for (const RegionInfo &R : Unit.Regions) {
    if (!R.Varies)
      continue;
    Focus Functions = overlapping(R);
    if (Functions.empty())
      continue;
    std::string Text = R.Presence.str();
    if (!Seen.emplace(Text, Functions).second)
      continue;
    auto [It, New] = Least.try_emplace(Text);
    if (New)
      It->second = S.solve(Base && R.Presence);
    if (const std::optional<Configuration> &Config = It->second)
      Goals.push_back(R.Presence && agrees(*Config, featuresOf(Functions)));
  }
  return meetGoals(std::move(Goals), Base, Names, Logic, Limit);
}

std::vector<Configuration> SearchSpace::sweep(ArrayRef<Configuration> Tried,
                                              size_t Limit) const {
  constexpr size_t MaxGoals = 1024;
  auto IsInteger = [&](StringRef Name) {
    return !S.model().lookup(Name).Boolean;
  };
  if (none_of(Names, IsInteger))
    return {};
  std::vector<Formula> Goals;
  auto Add = [&](ArrayRef<std::string> Features, const Formula &Where) {
    for (StringRef Name : make_filter_range(Features, IsInteger))
      for (int64_t Value : values(Name))
        if (Formula Goal = Where && within(Name, Value, Value);
            Goals.size() < MaxGoals &&
            none_of(Tried, [&](auto &Config) { return Goal.holds(Config); }))
          Goals.push_back(Goal);
  };
  Add(Names, Formula());
  for (const RegionInfo &R : Unit.Regions)
    if (Focus Functions =
            R.Varies && Goals.size() < MaxGoals ? overlapping(R) : Focus();
        !Functions.empty())
      Add(featuresOf(Functions), R.Presence);
  return meetGoals(std::move(Goals), Valid && !Unit.Broken, Names, Logic,
                   Limit);
}

Formula SearchSpace::within(StringRef Name, int64_t Low, int64_t High) const {
  Feature F = S.model().lookup(Name);
  Formula Value = Formula::name(Name), Result;
  auto Compare = [&](Formula::Kind K, int64_t Bound) {
    return Formula::make(K, {Value, Formula::number(Bound)});
  };
  if (Low <= F.Low && F.High <= High)
    return Result;
  if (F.Boolean)
    return Low ? Value : !Value;
  if (Low == High)
    return Compare(Formula::Equal, Low);
  if (Low > F.Low)
    Result = Compare(Formula::GreaterEqual, Low);
  return High < F.High ? Result && Compare(Formula::LessEqual, High) : Result;
}

Formula SearchSpace::agrees(const Configuration &Config,
                            ArrayRef<std::string> Only) const {
  std::vector<Formula> Parts;
  for (const std::string &Name : Only)
    if (auto It = Config.find(Name); It != Config.end())
      Parts.push_back(within(Name, It->second, It->second));
  return Formula::make(Formula::And, std::move(Parts));
}

} // namespace reconfigure::analysis
