//===- Widen.cpp - From a witness to a condition --------------------------===//
//
// The condition is a union of cubes. A cube starts as one configuration that
// has the alarm, and gives up features by halves while the alarm stays:
//
//   A !B !C D     flip all: gone.  flip A, B: gone.  flip A: gone.
//   A    !C D     flip B: stays.   flip C, D: stays.
//   A
//
// That takes about k log n runs if k of n features matter. Then the union is
// put to the test: inside, by probes; outside, by excluding it from the
// rewritten unit and analyzing the rest. Each surprise splits a cube or starts
// a new one.
//
//===----------------------------------------------------------------------===//

#include "Widen.h"
#include "llvm/ADT/STLExtras.h"
#include <numeric>

using namespace llvm;

namespace reconfigure::analysis {
namespace {

/// Up to this many features, each is also flipped on its own.
constexpr size_t MaxSingleFlips = 12;
/// How many of SearchSpace's patterns are tried on each side of the condition.
constexpr unsigned Patterns = 8;
/// Conditions of paths that are longer than this together are not worth
/// reading.
constexpr uint64_t MaxPathsSize = 24;

Formula anyOf(std::vector<Formula> Parts) {
  return Formula::make(Formula::Or, std::move(Parts));
}

struct Cube {
  Configuration Origin;
  /// The bounds of each feature that it restricts.
  std::map<std::string, std::pair<int64_t, int64_t>> Bounds;
};

class Widener {
public:
  Widener(const Alarm &Raised, Evidence Known, const SearchSpace &Configs,
          Trials &Runs)
      : Sought(Raised), Known(std::move(Known)), Configs(Configs), Runs(Runs),
        S(Configs.reasoner()), Functions(Configs.callers(Raised.Where)),
        Domain(Configs.domain(Raised.Where)),
        Relevant(Configs.relevant(Raised)) {}

  Widened run() {
    do {
      fit();
      Hurried |= Runs.spent();
    } while (!Runs.spent() && challenge());
    return {S.simplify(Condition), exact()};
  }

private:
  /// A sample that speaks of this alarm.
  struct Verdict {
    const Sample *Run;
    bool Has, Lacks;
  };

  /// One for each configuration.
  ArrayRef<Verdict> verdicts() {
    for (; SamplesRead < Runs.samples().size(); ++SamplesRead) {
      const Sample &Run = Runs.samples()[SamplesRead];
      if (!Run.covers(Functions))
        continue;
      // Only a run on more functions can repeat a configuration.
      if (Runs.traits().Focuses)
        erase_if(Verdicts,
                 [&](const Verdict &V) { return V.Run->Config == Run.Config; });
      Verdicts.push_back({&Run, has(&Run), lacks(&Run)});
    }
    return Verdicts;
  }
  bool has(const Sample *Run) const { return Run && Run->find(Sought); }
  bool lacks(const Sample *Run) const {
    return !has(Run) && finished(Run->Result, Functions);
  }
  bool holds(const Formula &F, const Verdict &V) {
    return S.holds(F, V.Run->Config);
  }
  /// Whether every sample that satisfies \p F has the alarm.
  bool clean(const Formula &F) {
    return all_of(verdicts(),
                  [&](const Verdict &V) { return V.Has || !holds(F, V); });
  }
  /// The values that \p V gives the relevant features.
  std::vector<int64_t> relevantValues(const Verdict &V) const {
    std::vector<int64_t> Values;
    for (const std::string &Name : Relevant)
      Values.push_back(V.Run->Config.at(Name));
    return Values;
  }

  Formula formula(const Cube &C) const {
    std::vector<Formula> Parts = {Domain};
    for (const auto &[Name, Bounds] : C.Bounds)
      Parts.push_back(Configs.within(Name, Bounds.first, Bounds.second));
    return Formula::make(Formula::And, std::move(Parts));
  }

  /// The configurations that differ from every sample in a relevant feature.
  Formula untried() {
    std::vector<Formula> Tried;
    std::set<std::vector<int64_t>> Seen;
    for (const Verdict &V : verdicts())
      if (holds(Domain, V) && Seen.insert(relevantValues(V)).second)
        Tried.push_back(Configs.agrees(V.Run->Config, Relevant));
    return !anyOf(std::move(Tried));
  }

  /// Drops each assumption that the samples contradict.
  void checkAssumptions() {
    ArrayRef<Verdict> All = verdicts();
    // A #line directive in the source can mislead about the regions.
    if (any_of(All,
               [&](const Verdict &V) { return V.Has && !holds(Domain, V); }))
      Domain = Configs.valid();
    std::map<std::vector<int64_t>, bool> ByValues;
    if (any_of(All, [&](const Verdict &V) {
          return holds(Domain, V) &&
                 ByValues.emplace(relevantValues(V), V.Has).first->second !=
                     V.Has;
        }))
      Relevant = Configs.names();
    Formula Paths = Domain && anyOf(Known.Conditions);
    for (const Verdict &V : All) {
      if (V.Lacks && holds(Paths, V))
        Known = {};
      else if (V.Has && !holds(Paths, V))
        Known.Complete = false;
    }
    Proven = S.simplify(Domain && anyOf(Known.Conditions));
    if (!Known.Complete && Proven.size() > MaxPathsSize + Domain.size())
      Proven = Formula::truth(false);
  }

  /// Makes Condition agree with the samples. Growing a cube adds samples.
  void fit() {
    for (size_t Checked = 0;;) {
      if (std::exchange(Checked, Runs.samples().size()) <
          Runs.samples().size()) {
        checkAssumptions();
        erase_if(Cubes, [&](const Cube &C) { return !clean(formula(C)); });
      }
      std::vector<Formula> Parts;
      for (const Cube &C : Cubes)
        Parts.push_back(formula(C));
      Formula Grown = anyOf(Parts);
      Condition = Grown || Proven;
      // A path fixes features that the alarm may not need.
      const Formula &Covered = Known.Complete ? Condition : Grown;
      ArrayRef<Verdict> All = verdicts();
      const Verdict *Next = find_if(
          All, [&](const Verdict &V) { return V.Has && !holds(Covered, V); });
      if (Next == All.end())
        return;
      Cubes.push_back(grow(Next->Run->Config));
    }
  }

  Cube grow(const Configuration &Origin) {
    Cube C{Origin};
    for (const std::string &Name : Relevant)
      C.Bounds[Name] = {Origin.at(Name), Origin.at(Name)};
    // What a path to the alarm does not read cannot matter.
    for (const Formula &Path : Known.Conditions)
      if (Path.holds(Origin)) {
        std::set<std::string> Read = Path.names();
        Cube Wider = C;
        std::erase_if(Wider.Bounds,
                      [&](const auto &B) { return !Read.contains(B.first); });
        if (S.implies(formula(Wider), Path) && clean(formula(Wider))) {
          C = std::move(Wider);
          break;
        }
      }
    auto Names = make_first_range(C.Bounds);
    release(C, std::vector<std::string>(Names.begin(), Names.end()));
    if (Runs.spent())
      absorbSamples(C);
    return C;
  }

  /// Replaces \p C by \p Wider if the alarm stays at the new corner that is
  /// farthest from the origin.
  bool stretch(Cube &C, Cube Wider) {
    Formula Area = formula(Wider);
    if (Runs.spent() || !clean(Area))
      return false;
    Configuration Far = C.Origin;
    for (const std::string &Name : Relevant) {
      Feature F = S.model().lookup(Name);
      auto It = Wider.Bounds.find(Name);
      auto [Low, High] =
          It == Wider.Bounds.end() ? std::pair(F.Low, F.High) : It->second;
      Far[Name] = Far[Name] == Low ? High : Low;
    }
    std::optional<Configuration> Corner = S.solve(Area && !formula(C), Far);
    if (Corner && !has(Runs.sample(*Corner, Functions)))
      return false;
    C = std::move(Wider);
    return true;
  }

  void release(Cube &C, ArrayRef<std::string> Group) {
    if (Runs.spent())
      return;
    Cube Wider = C;
    for (const std::string &Name : Group)
      Wider.Bounds.erase(Name);
    if (Group.empty() || stretch(C, std::move(Wider)))
      return;
    if (Group.size() > 1) {
      release(C, Group.take_front(Group.size() / 2));
      release(C, Group.drop_front(Group.size() / 2));
    } else if (Feature F = S.model().lookup(Group[0]); !F.Boolean) {
      bisect(C, F.Name, F.Low, /*Upper=*/false);
      bisect(C, F.Name, F.High, /*Upper=*/true);
    }
  }

  /// Moves one bound of an integer feature as near to \p Limit as it can go.
  void bisect(Cube &C, const std::string &Name, int64_t Limit, bool Upper) {
    auto Bound = [&](Cube &Of) -> int64_t & {
      return Upper ? Of.Bounds[Name].second : Of.Bounds[Name].first;
    };
    for (int64_t Try = Limit; Bound(C) != Limit;
         Try = std::midpoint(Limit, Bound(C))) {
      Cube Wider = C;
      Bound(Wider) = Try;
      if (!stretch(C, std::move(Wider)))
        Limit = Upper ? Try - 1 : Try + 1;
    }
  }

  /// Without runs to spare, takes in the other samples that have the alarm.
  void absorbSamples(Cube &C) {
    for (auto [Run, Has, Lacks] : verdicts()) {
      if (!Has)
        continue;
      Cube Wider = C;
      for (auto &[Name, Bounds] : Wider.Bounds)
        Bounds = {std::min(Bounds.first, Run->Config.at(Name)),
                  std::max(Bounds.second, Run->Config.at(Name))};
      if (Wider.Bounds != C.Bounds && clean(formula(Wider)))
        C = std::move(Wider);
    }
  }

  /// Runs an untried configuration of \p Area. True if Condition is wrong
  /// there.
  bool probe(const Formula &Area, const Configuration &Preferred) {
    Hurried |= Runs.spent();
    if (Hurried || !S.satisfiable(Domain && Area))
      return false;
    std::optional<Configuration> Config =
        S.solve(Domain && Area && untried(), Preferred);
    if (!Config)
      return false;
    const Sample *Run = Runs.sample(*Config, Functions);
    Hurried |= !Run;
    return Run && has(Run) != Condition.holds(*Config) &&
           (lacks(Run) || has(Run) || !Proven.holds(*Config));
  }

  /// Tries the patterns from \p First to \p Last, at most once on each side.
  bool probePatterns(unsigned First, unsigned Last, const Formula &Inside,
                     const Formula &Outside) {
    for (unsigned I = First; I < Last; ++I)
      for (bool In : {true, false})
        if (Probed.emplace(I, In).second &&
            probe(In ? Inside : Outside, Configs.pattern(I)))
          return true;
    return false;
  }

  bool probeNeighbours(const Formula &Area) {
    if (Relevant.size() > MaxSingleFlips)
      return false;
    for (const Cube &C : Cubes)
      for (const std::string &Name : Relevant)
        for (int64_t Value : Configs.values(Name)) {
          Configuration Next = C.Origin;
          Next[Name] = Value;
          if (probe(Area && Configs.agrees(Next, Relevant), Next))
            return true;
        }
    return false;
  }

  /// Tries each pair of values in the part of a cube that no other cube has.
  /// Where cubes overlap, one would vouch for the other.
  bool probePairs(const Formula &Inside) {
    if (Relevant.size() > MaxSingleFlips)
      return false;
    std::vector<Formula> Literals;
    for (const std::string &Name : Relevant)
      for (int64_t Value : Configs.values(Name))
        Literals.push_back(Configs.within(Name, Value, Value));
    for (const Cube &C : Cubes) {
      Formula Own = Inside && formula(C);
      for (const Cube &Other : Cubes)
        if (&Other != &C && !S.implies(Own, formula(Other)))
          Own = Own && !formula(Other);
      for (auto [I, First] : enumerate(Literals))
        for (const Formula &Second : drop_begin(Literals, I)) {
          Formula Pair = First && Second && Own;
          ArrayRef<Verdict> All = verdicts();
          if (!Hurried &&
              none_of(All,
                      [&](const Verdict &V) {
                        return holds(First, V) && holds(Second, V) &&
                               holds(Own, V);
                      }) &&
              probe(Pair, Configs.pattern(All.size())))
            return true;
        }
    }
    return false;
  }

  /// Looks for a sample that contradicts Condition.
  bool challenge() {
    if (Known.Complete && Sought.isDirective())
      return false;
    if (probePatterns(0, 2, Condition, !Condition))
      return true;
    if (Known.Complete)
      return false;
    if (Probed.emplace(Patterns + Cubes.size(), false).second &&
        probe(anyOf(Known.Conditions) && !Condition, {}))
      return true;
    if (excludeAndGoOn())
      return true;
    Formula Inside = Condition && !anyOf(Known.Conditions);
    Formula Outside =
        Excluded && Runs.traits().Sound ? Formula::truth(false) : !Condition;
    return probeNeighbours(Inside || Outside) ||
           probePatterns(2, Patterns, Inside, Outside) || probePairs(Inside);
  }

  /// A few values of \p Config that keep a configuration outside Condition.
  Configuration outsideCube(const Configuration &Config, const Formula &Short) {
    Configuration Fixed;
    for (const std::string &Name : Short.names())
      if (Config.contains(Name))
        Fixed[Name] = Config.at(Name);
    for (const auto &[Name, Value] : Configuration(Fixed)) {
      Fixed.erase(Name);
      if (S.satisfiable(Short && Configs.agrees(Fixed, Configs.names())))
        Fixed[Name] = Value;
    }
    return Fixed;
  }

  /// That each feature of \p F has one of its values().
  Formula tellingValues(const Formula &F) const {
    Formula All;
    for (const std::string &Name : F.names()) {
      std::vector<Formula> Values;
      for (int64_t Value : Configs.values(Name))
        Values.push_back(Configs.within(Name, Value, Value));
      All = All && anyOf(std::move(Values));
    }
    return All;
  }

  bool raisedIn(const Outcome &Result) const {
    // Another alarm on this line is not this one, if their messages tell.
    bool Distinct = any_of(Runs.familyRuns()[0].Result.Alarms,
                           [&](const Alarm &A) { return Sought.sameShape(A); });
    return any_of(Result.Alarms, [&](const Alarm &A) {
      return Distinct ? Sought.sameShape(A) : Sought.sameSite(A);
    });
  }

  /// Analyzes the rewritten unit outside Condition. That finds the alarm's
  /// other configurations, and whatever it was hiding there.
  bool excludeAndGoOn() {
    Excluded = false;
    // If the rewritten unit hides the alarm, its silence says nothing.
    if (Runs.familyRuns().empty() || !raisedIn(Runs.familyRuns()[0].Result))
      return false;
    auto Raised = [&](const Outcome &Result) { return raisedIn(Result); };
    Formula Short = S.simplify(Condition), Rest = Domain && !Short;
    // A run fixes an integer to one value, so only the telling ones are tried.
    Formula Telling = tellingValues(Short);
    bool Silent = S.implies(Rest, Telling);
    Rest = Rest && Telling;
    while (std::optional<Configuration> Config = S.solve(Rest)) {
      Configuration Fixed = outsideCube(*Config, Short);
      const Outcome *Result = Runs.family(Fixed, Functions);
      if (!Result)
        return false;
      Formula Area = Rest && Configs.agrees(Fixed, Configs.names());
      Rest = Rest && !Area;
      Silent &= finished(*Result, Functions) && !Raised(*Result);
      if (!Raised(*Result) || !Searched.insert(Fixed).second)
        continue;
      for (const Alarm &A : Result->Alarms)
        if (Sought.sameSite(A) && probe(Area && anyOf(A.Conditions), {}))
          return true;
      if (probe(Area, Configs.pattern(0)) || probe(Area, Configs.pattern(1)))
        return true;
      if (!S.satisfiable(Area && untried()))
        continue;
      if (auto Found = Runs.locate(Fixed, Area, Relevant, Functions, Raised))
        if (probe(Configs.agrees(*Found, Relevant), *Found))
          return true;
    }
    Excluded = Silent;
    return false;
  }

  bool exact() {
    if (Known.Complete)
      return true;
    if (any_of(verdicts(), [](const Verdict &V) { return !V.Has && !V.Lacks; }))
      return false;
    Formula Open = Domain && untried();
    if (!S.satisfiable(Open))
      return true;
    return !Hurried && (Excluded || !S.satisfiable(Open && !Condition));
  }

  const Key Sought;
  Evidence Known;
  const SearchSpace &Configs;
  Trials &Runs;
  Reasoner &S;
  const Focus Functions;
  /// The alarm can occur only here, and depends only on these features.
  Formula Domain;
  std::vector<std::string> Relevant;

  /// The union of Known's conditions, and with the cubes.
  Formula Proven, Condition;
  std::vector<Cube> Cubes;
  std::vector<Verdict> Verdicts;
  size_t SamplesRead = 0;
  std::set<std::pair<unsigned, bool>> Probed;
  std::set<Configuration> Searched;
  /// The rewritten unit is silent outside Condition.
  bool Excluded = false;
  /// The budget ended before the probes did.
  bool Hurried = false;
};

} // namespace

Widened widen(const Alarm &Raised, Evidence Known, const SearchSpace &Configs,
              Trials &Runs) {
  return Widener(Raised, std::move(Known), Configs, Runs).run();
}

bool contradicted(const Alarm &Raised, const Widened &Result,
                  const SearchSpace &Configs, const Trials &Runs) {
  Key Sought(Raised);
  Focus Functions = Configs.callers(Raised.Where);
  return any_of(Runs.samples(), [&](const Sample &Run) {
    if (!Run.covers(Functions))
      return false;
    if (Run.find(Sought))
      return !Result.Condition.holds(Run.Config);
    return finished(Run.Result, Functions) &&
           Result.Condition.holds(Run.Config);
  });
}

} // namespace reconfigure::analysis
