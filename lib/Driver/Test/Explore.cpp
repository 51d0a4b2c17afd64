//===- Explore.cpp - The configurations that one test tells apart ---------===//

#include "Test/Explore.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/STLExtras.h"
#include <cmath>
#include <deque>
#include <random>

using namespace llvm;

namespace reconfigure::testing {
namespace {

/// No feature has different values in the two.
bool agree(const Configuration &Few, const Configuration &Many) {
  return all_of(Few, [&](const auto &Entry) {
    auto It = Many.find(Entry.first);
    return It == Many.end() || It->second == Entry.second;
  });
}

bool sameSymptoms(const Trial &A, const Trial &B) {
  return equal(make_first_range(A.Found), make_first_range(B.Found));
}

/// A few of \p Sets, by their indices, whose union is \p All. The fewest, if
/// three are enough.
std::vector<size_t> coverWith(ArrayRef<BitVector> Sets, const BitVector &All) {
  auto Covers = [&](ArrayRef<size_t> Chosen) {
    BitVector Left = All;
    for (size_t Index : Chosen)
      Left.reset(Sets[Index]);
    return Left.none();
  };
  std::vector<size_t> Chosen;
  for (BitVector Left = All; Left.any();) {
    auto Gain = [&](const BitVector &Own) {
      return (BitVector(Own) &= Left).count();
    };
    const BitVector *Best =
        max_element(Sets, [&](auto &A, auto &B) { return Gain(A) < Gain(B); });
    Chosen.push_back(Best - Sets.begin());
    Left.reset(*Best);
  }
  for (size_t I = Chosen.size(); I--;) {
    std::vector<size_t> Others = Chosen;
    Others.erase(Others.begin() + I);
    if (Covers(Others))
      Chosen = Others;
  }
  constexpr size_t MostSearched = 64;
  if (Sets.size() > MostSearched)
    return Chosen;
  for (size_t A = 0; A < Sets.size(); ++A)
    for (size_t B = 0; B < A && Chosen.size() > 2; ++B) {
      if (Covers({A, B}))
        return {A, B};
      for (size_t C = 0; C < B && Chosen.size() > 3; ++C)
        if (Covers({A, B, C}))
          Chosen = {A, B, C};
    }
  return Chosen;
}

class Explorer {
public:
  Explorer(TestSubject &Test, const FeatureModel &Model, unsigned Budget)
      : Test(Test), Model(Model), Budget(Budget) {}

  Exploration run() {
    if (std::optional<Configuration> Start = Test.choose(Formula(), {}))
      observe(*Start);
    for (unsigned Strength : {2, 3})
      while (sample(Strength)) {
      }
    Result.Exhaustive = exhaust();
    Budget *= 2;
    // Shrinking may meet further symptoms, and runs that refute a cause.
    for (size_t Seen = 0; !Result.Flaky && Seen != Trials.size();) {
      Seen = Trials.size();
      Result.Causes.clear();
      for (size_t Index = 0; Index < Seen; ++Index)
        for (const Symptom &Each : make_first_range(Trials[Index].Found))
          explain(Trials[Index], Each);
    }
    if (Result.Flaky) {
      Result.Causes.clear();
      Result.Exhaustive = false;
    }
    Result.Trials.assign(Trials.begin(), Trials.end());
    return std::move(Result);
  }

private:
  struct Value {
    StringRef Name;
    int64_t Is;
  };
  using Tuple = SmallVector<const Value *, 3>;

  /// Whether \p Earlier ends the same when it is run again.
  bool repeats(const Trial &Earlier) {
    std::optional<Trial> Again = Test.run(Earlier.Config);
    Result.Runs += Again.has_value();
    if (Again && !sameSymptoms(Earlier, *Again))
      Result.Flaky = Earlier.Config;
    return !Result.Flaky;
  }

  /// The run that stands for \p Config. Null if there can be no more.
  const Trial *observe(const Configuration &Config) {
    for (const Trial &Known : Trials)
      if (agree(Known.Read, Config))
        return &Known;
    if (Result.Flaky || Trials.size() >= Budget)
      return nullptr;
    std::optional<Trial> New = Test.run(Config);
    if (!New)
      return nullptr;
    ++Result.Runs;
    // Two runs part ways only at a feature that both read.
    if (any_of(Trials, [&](const Trial &Known) {
          return agree(Known.Read, New->Read) && !sameSymptoms(Known, *New);
        }))
      Result.Flaky = Config;
    const Trial &Own = Trials.emplace_back(std::move(*New));
    for (const std::string &Name : make_first_range(Own.Read))
      Read.insert(Name);
    constexpr unsigned RepeatedFailures = 3;
    if (!Own.Found.empty() && ++Failures <= RepeatedFailures && repeats(Own) &&
        Failures == 1)
      repeats(Own);
    // A test that mostly fails shows its flakiness where it has passed.
    if (auto Passed =
            find_if(Trials, [](const Trial &T) { return T.Found.empty(); });
        Failures && Passed != Trials.end() &&
        !std::exchange(RepeatedPass, true))
      repeats(*Passed);
    return Result.Flaky ? nullptr : &Own;
  }

  std::vector<Value> valuesRead() const {
    std::vector<Value> Values;
    for (const std::string &Name : Read) {
      Feature F = Model.lookup(Name);
      for (int64_t Each :
           std::set{F.Low, F.High, Trials.front().Config.find(Name)->second})
        Values.push_back({Name, Each});
    }
    return Values;
  }

  static void addTuples(ArrayRef<Value> Values, unsigned Strength, Tuple &Front,
                        std::vector<Tuple> &All) {
    if (Front.size() == Strength)
      return All.push_back(Front);
    for (; !Values.empty(); Values = Values.drop_front())
      if (Front.empty() || Front.back()->Name != Values.front().Name) {
        Front.push_back(&Values.front());
        addTuples(Values.drop_front(), Strength, Front, All);
        Front.pop_back();
      }
  }

  static bool fits(const Tuple &Wanted, const Configuration &Config) {
    return all_of(Wanted, [&](const Value *V) {
      auto It = Config.find(V->Name);
      return It == Config.end() || It->second == V->Is;
    });
  }

  /// Runs until any \p Strength values have been together. True if it has
  /// stopped because a run has read a new feature.
  bool sample(unsigned Strength) {
    std::vector<Value> Values = valuesRead();
    constexpr double MostTuples = 1e6;
    if (std::pow(Values.size(), Strength) > MostTuples)
      return false;
    std::vector<Tuple> Open;
    Tuple Front;
    addTuples(Values, Strength, Front, Open);
    auto Close = [&](const Trial &Done) {
      erase_if(Open, [&](const Tuple &Each) { return fits(Each, Done.Read); });
    };
    for_each(Trials, Close);
    llvm::shuffle(Open.begin(), Open.end(), Random);
    constexpr unsigned MostImpossible = 2000;
    for (size_t Known = Read.size();
         !Open.empty() && Impossible < MostImpossible;) {
      Configuration Needed;
      for (const Value *V : Open.back())
        Needed.emplace(V->Name, V->Is);
      Configuration Wanted = Needed;
      for (const Tuple &Each : Open)
        if (Wanted.size() < Known && fits(Each, Wanted))
          for (const Value *V : Each)
            Wanted.emplace(V->Name, V->Is);
      Open.pop_back();
      std::optional<Configuration> Config =
          Test.choose(cubeOf(Needed, Model), Wanted);
      Impossible += !Config;
      if (!Config)
        continue;
      const Trial *Done = observe(*Config);
      if (!Done || Read.size() > Known)
        return Done;
      Close(*Done);
    }
    return false;
  }

  Configuration randomValues() {
    Configuration Values;
    for (const std::string &Name : Read) {
      Feature F = Model.lookup(Name);
      Values[Name] = Random() % 2 ? F.Low : F.High;
    }
    return Values;
  }

  bool exhaust() {
    while (!Trials.empty()) {
      std::vector<Formula> Outside;
      for (const Trial &Done : Trials)
        Outside.push_back(!cubeOf(Done.Read, Model));
      std::optional<Configuration> Config = Test.choose(
          Formula::make(Formula::And, std::move(Outside)), randomValues());
      if (!Config)
        return true;
      if (!observe(*Config))
        break;
    }
    return false;
  }

  /// The fewest values of \p Failed that set it apart from each run without \p
  /// Which.
  Configuration distinguishing(const Trial &Failed,
                               const Symptom &Which) const {
    BitVector Clean(Trials.size());
    std::vector<BitVector> Differs;
    for (const auto &[Name, Is] : Failed.Read) {
      BitVector &Own = Differs.emplace_back(Trials.size());
      for (auto [Index, Other] : enumerate(Trials))
        if (auto It = Other.Read.find(Name); !Other.Found.contains(Which) &&
                                             It != Other.Read.end() &&
                                             It->second != Is)
          Own.set(Index);
      Clean |= Own;
    }
    Configuration Values;
    for (size_t Index : coverWith(Differs, Clean))
      Values.insert(*std::next(Failed.Read.begin(), Index));
    return Values;
  }

  /// Tries \p Values with all else reversed, and then as in the start. Nothing
  /// if the budget has run out.
  std::optional<bool> suffices(const Configuration &Values, const Trial &Failed,
                               const Symptom &Which) {
    Configuration Reversed;
    for (const std::string &Name : Read) {
      Feature F = Model.lookup(Name);
      Reversed[Name] =
          Failed.Config.find(Name)->second == F.Low ? F.High : F.Low;
    }
    for (const Configuration &Wanted : {Reversed, Configuration()}) {
      const Trial *Done = observe(
          Test.choose(cubeOf(Values, Model), Wanted).value_or(Failed.Config));
      if (!Done)
        return std::nullopt;
      if (!Done->Found.contains(Which))
        return false;
    }
    return true;
  }

  void explain(const Trial &Failed, const Symptom &Which) {
    std::vector<Cause> &Known = Result.Causes[Which];
    if (any_of(Known, [&](const Cause &C) {
          return std::includes(Failed.Read.begin(), Failed.Read.end(),
                               C.Values.begin(), C.Values.end());
        }))
      return;
    for (std::optional<Configuration> Before;;) {
      Configuration Values = distinguishing(Failed, Which);
      std::optional<bool> Enough =
          Result.Exhaustive ? true : suffices(Values, Failed, Which);
      if (Enough == true)
        return Known.push_back(
            {Values,
             Test.choose(cubeOf(Values, Model), {}).value_or(Failed.Config)});
      if (!Enough || std::exchange(Before, Values) == Values)
        return Known.push_back({Failed.Read, Failed.Config});
    }
  }

  TestSubject &Test;
  const FeatureModel &Model;
  size_t Budget;
  Exploration Result;
  /// Its elements stay where they are.
  std::deque<Trial> Trials;
  /// By any run so far.
  std::set<std::string> Read;
  unsigned Failures = 0, Impossible = 0;
  bool RepeatedPass = false;
  /// Always the same, and so are the runs.
  std::mt19937 Random;
};

} // namespace

Formula cubeOf(const Configuration &Values, const FeatureModel &Model) {
  std::vector<Formula> Parts;
  for (const auto &[Name, Is] : Values) {
    Formula Own = Formula::name(Name);
    Parts.push_back(
        !Model.lookup(Name).Boolean
            ? Formula::make(Formula::Equal, {Own, Formula::number(Is)})
        : Is ? Own
             : !Own);
  }
  return Formula::make(Formula::And, std::move(Parts));
}

Exploration explore(TestSubject &Test, const FeatureModel &Model,
                    unsigned Budget) {
  return Explorer(Test, Model, Budget).run();
}

} // namespace reconfigure::testing
