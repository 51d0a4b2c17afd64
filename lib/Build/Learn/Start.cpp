//===- Start.cpp - The starting setting, and each option alone ------------===//

#include "Learn/Learner.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure::build {

/// How many products and parts only one of the two has.
static size_t distanceBetween(const Snapshot &A, const Probe &Other) {
  if (Other.How != Probe::Accepted)
    return SIZE_MAX;
  size_t Count = 0;
  for (auto [One, Two] : {std::pair(&A, &Other.Made), {&Other.Made, &A}})
    for (const auto &[Made, Parts] : One->Products) {
      auto It = Two->Products.find(Made);
      if (It == Two->Products.end()) {
        Count += 1 + Parts.size();
      } else if (It->second != Parts) {
        std::set<Part> There(It->second.begin(), It->second.end());
        Count += count_if(Parts, [&](auto &P) { return !There.contains(P); });
      }
    }
  return Count;
}

// Naming an option's value usually changes nothing. Bisection finds the few
// whose value was guessed wrongly, or that mean something else when unnamed.
void Learner::findStartingValues(const Snapshot &Default,
                                 ArrayRef<unsigned> Options) {
  BuildRequest Named;
  for (unsigned Index : Options) {
    const BuildOption &Option = Known.Options[Index];
    Named.Options.push_back({Option.Name, Option.Values[Option.Start]});
  }
  size_t Nearest =
      Options.empty() ? 0 : distanceBetween(Default, run(Named)[0]);
  if (Nearest && Options.size() > 1) {
    findStartingValues(Default, Options.take_front(Options.size() / 2));
    findStartingValues(Default, Options.drop_front(Options.size() / 2));
    return;
  }
  for (unsigned Index : Options) {
    BuildOption &Option = Known.Options[Index];
    bool Guessed = Option.Passed == BuildOption::Guessed;
    for (unsigned Value = 0, Guess = Option.Start;
         Guessed && Nearest && Value < Option.Values.size(); ++Value) {
      if (Value == Guess)
        continue;
      Named.Options[0].Value = Option.Values[Value];
      if (size_t Own = distanceBetween(Default, run(Named)[0]); Own < Nearest)
        std::tie(Nearest, Option.Start) = std::pair(Own, Value);
    }
    Option.Passed = Nearest ? BuildOption::Omitted : BuildOption::ByValue;
    if (Nearest && Guessed && Option.What == BuildOption::Choice) {
      Option.Start = Option.Values.size();
      Option.Values.push_back("unset");
    }
  }
}

void Learner::addOptions(ArrayRef<BuildOption> Offered,
                         const Setting &Context) {
  for (const BuildOption &Option : Offered) {
    if (any_of(Known.Options, [&](const BuildOption &Old) {
          return Old.identifier() == Option.identifier();
        }))
      continue;
    unsigned Index = Known.Options.size();
    Known.Options.push_back(Option);
    Known.Options.back().Passed = BuildOption::Omitted;
    for (unsigned Value = 0; Value < Option.Values.size(); ++Value)
      if (Value != Option.Start)
        Flips.push_back({{Index, Value}, Context});
  }
}

void Learner::flipEachAlone() {
  // A flip may bring more options to light.
  while (FlipsTried < Flips.size()) {
    std::vector<std::pair<Flip, Setting>> Round(Flips.begin() + FlipsTried,
                                                Flips.end());
    FlipsTried = Flips.size();
    std::vector<Setting> Settings;
    for (const auto &[What, Context] : Round) {
      if (Given.Allows && !Given.Allows(Known.Options[What.Option], What.Value))
        hold(What, {Held::ByUser});
      else if (!Seen.find(Context))
        hold(What, {Held::NoEffect});
      else
        Settings.push_back(*combine(Context, {What}));
    }
    // An option that was hidden may still have an effect.
    for (const auto &[What, Context] : Round)
      if (!Known.HeldFlips.contains(What))
        Settings.push_back({What});
    observe(Settings);
    for (const auto &[What, Context] : Round) {
      std::optional<size_t> Before = Seen.find(Context),
                            After = Seen.find(*combine(Context, {What}));
      if (Before && After && Seen.samples()[*After].Accepted)
        if (std::optional<Held> Because = whyHeld(*Before, *After))
          hold(What, *Because);
    }
  }
}

std::optional<Held> Learner::whyHeld(size_t Before, size_t After) const {
  // For libz.a and libz.so.1, the kinds of "libz".
  auto Libraries = [&](size_t Index) {
    std::map<StringRef, std::set<Product::Kind>> Kinds;
    for (unsigned Number : make_first_range(Seen.samples()[Index].Products))
      if (const Product &Made = Seen.product(Number);
          Made.What == Product::Archive || Made.What == Product::SharedLibrary)
        Kinds[sys::path::filename(Made.Path).split('.').first].insert(
            Made.What);
    return Kinds;
  };
  auto Earlier = Libraries(Before), Later = Libraries(After);
  for (const auto &[Name, Kinds] : Later)
    if (auto It = Earlier.find(Name);
        It != Earlier.end() && It->second != Kinds)
      return Held{Held::LibraryKind};

  // With another version in its name, a library would have to be learned anew.
  auto Changes = Seen.changesBetween(Before, After);
  auto IsRenamed = [&](Fact Each) {
    return Each.Item == Fact::None &&
           Seen.product(Each.Product).What == Product::SharedLibrary;
  };
  if (Earlier == Later && any_of(Changes, IsRenamed) &&
      all_of(Changes, [&](Fact Each) {
        return IsRenamed(Each) || (Each.Item != Fact::None &&
                                   Seen.product(Each.Product).isTarget());
      }))
    return Held{Held::Flags, "-soname"};

  std::optional<Held> OnlyFlags;
  for (Fact Each : Changes) {
    if (Each.Item == Fact::None || Seen.part(Each).What != Part::Flag)
      return std::nullopt;
    if (!OnlyFlags)
      OnlyFlags = {Held::Flags, Seen.part(Each).Name};
  }
  return OnlyFlags;
}

void Learner::hold(Flip What, Held Because) {
  Known.HeldFlips.emplace(What, std::move(Because));
  for (auto [Index, Each] : enumerate(Seen.samples()))
    if (Each.Flips.contains(What))
      Seen.discard(Index);
}

void Learner::holdWhatChangesCompilation() {
  for (unsigned Number = 0; Number < Seen.products(); ++Number) {
    if (Seen.product(Number).What != Product::Object)
      continue;
    for (unsigned Item = 0; Item < Seen.items(Number); ++Item) {
      const Part &Flag = Seen.part({Number, Item});
      while (Flag.changesCompilation()) {
        Rules List = rulesOf({Number, Item});
        if (List.size() < 2)
          break;
        // Some of its flips may only be what brings the object in.
        const Setting &Present = Seen.samples()[List[0].From].Flips;
        auto Cause = find_if(List[1].Flips,
                             [&](Flip F) { return !Present.contains(F); });
        hold(*Cause, {Held::Flags, Flag.Name});
      }
    }
  }
}

void Learner::holdWhatIsNeverAccepted() {
  Setting Accepted;
  for (size_t Index : Seen.smallestFirst())
    if (const Sample &Each = Seen.samples()[Index]; Each.Accepted)
      Accepted.insert(Each.Flips.begin(), Each.Flips.end());
  for (const auto &[What, Context] : Flips) {
    if (Accepted.contains(What) || Known.HeldFlips.contains(What))
      continue;
    std::optional<size_t> Alone = Seen.find({What});
    hold(What, {Held::NotChecked,
                Alone ? Seen.samples()[*Alone].Reason : Unanswered[{What}]});
  }
}

} // namespace reconfigure::build
