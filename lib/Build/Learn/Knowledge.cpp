//===- Knowledge.cpp - From observations to a model -----------------------===//

#include "Learn/Knowledge.h"
#include "Learn/Archive.h"
#include "Learn/GeneratedText.h"
#include "Learn/Rules.h"
#include "reconfigure/Logic/Cond.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::build {

BuildRequest Knowledge::request(const Setting &Flips, Naming Named) const {
  BuildRequest Request;
  for (auto [Index, Option] : enumerate(Options)) {
    auto It = Flips.lower_bound({unsigned(Index), 0});
    if (It != Flips.end() && It->Option == Index)
      Request.Options.push_back({Option.Name, Option.Values[It->Value]});
    else if (Named == Naming::EveryOption && !Option.Values.empty() &&
             Option.Passed == BuildOption::ByValue)
      Request.Options.push_back({Option.Name, Option.Values[Option.Start]});
  }
  return Request;
}

void fields(Archive &A, Knowledge &Known) {
  A(Known.Options, Known.Seen, Known.HeldFlips, Known.Gaps, Known.Compiler,
    Known.WritesSources, Known.NeedsFreshChecks);
}

Setting BuildModel::settingOf(const Configuration &Config) const {
  Setting Flips;
  for (auto [Index, Option] : enumerate(Options))
    for (unsigned Value = 0; Value < Option.Values.size(); ++Value) {
      std::string Name = Option.feature(Value);
      auto It = Config.find(Name);
      if (Value != Option.Start && It != Config.end() &&
          Features.Features.contains(Name) &&
          It->second == (Option.What == BuildOption::Choice || Value))
        Flips.insert({unsigned(Index), Value});
    }
  return Flips;
}

bool BuildModel::makesTheSame(const BuildModel &Other) const {
  auto Same = [](const auto &A, const auto &B, auto Test) {
    return std::equal(A.begin(), A.end(), B.begin(), B.end(), Test);
  };
  auto SameFact = [](const auto &A, const auto &B) {
    return A.Is == B.Is && A.When.str() == B.When.str();
  };
  return Same(Features.Constraints, Other.Features.Constraints,
              [](auto &A, auto &B) {
                return A.Condition.str() == B.Condition.str();
              }) &&
         Same(Products, Other.Products, [&](auto &A, auto &B) {
           return SameFact(A, B) && A.Text == B.Text &&
                  Same(A.Parts, B.Parts, SameFact);
         });
}

namespace {

/// An order of the items in which each of \p Versions has its own. It is not
/// exact if two versions disagree.
std::pair<std::vector<unsigned>, bool>
mergeOrders(ArrayRef<Observations::Version> Versions) {
  std::map<unsigned, std::set<unsigned>> Before;
  for (const Observations::Version &Own : Versions)
    for (auto [Place, Item] : enumerate(Own.Items)) {
      std::set<unsigned> &Earlier = Before[Item];
      if (Place)
        Earlier.insert(Own.Items[Place - 1]);
    }
  // Depth first, with a stack of its own, as a file may have a million lines.
  enum State : uint8_t { Unseen, Open, Placed };
  std::map<unsigned, State> States;
  std::vector<unsigned> Order, Stack;
  bool Exact = true;
  for (const Observations::Version &Own : Versions)
    for (unsigned Item : Own.Items)
      for (Stack = {Item}; !Stack.empty();) {
        unsigned Top = Stack.back();
        State &Now = States[Top];
        if (Now == Unseen) {
          Now = Open;
          for (unsigned Earlier : reverse(Before[Top])) {
            Exact &= States[Earlier] != Open;
            if (States[Earlier] == Unseen)
              Stack.push_back(Earlier);
          }
          continue;
        }
        if (std::exchange(Now, Placed) == Open)
          Order.push_back(Top);
        Stack.pop_back();
      }
  return {Order, Exact};
}

class ModelMaker {
public:
  explicit ModelMaker(const Knowledge &Known)
      : Known(Known), Seen(Known.Seen) {}

  BuildModel make() {
    Model.Options = Known.Options;
    Model.Settings = Seen.smallestFirst().size();
    append_range(Model.Gaps, Known.Gaps);
    findFeatures();
    describeOptions();
    addConstraints();
    for (unsigned Number = 0; Number < Seen.products(); ++Number)
      addProduct(Number);
    sort(Model.Products, [](auto &A, auto &B) { return A.Is < B.Is; });
    std::set<std::string> Frozen;
    for (Fact Each : Seen.frozenParts())
      if (Frozen.insert(Seen.part(Each).Name).second)
        Model.Gaps.push_back(
            "'" + Seen.part(Each).words().front().substr(0, 60) + "' in " +
            Seen.product(Each.Product).Path +
            " changes with too many options, and keeps this value");
    return std::move(Model);
  }

private:
  const Rules &rulesOf(const Column &Values) {
    auto [It, New] = Fitted.try_emplace({Values.Known, Values.True});
    if (New)
      It->second = std::make_unique<Rules>(fit(Values, Seen));
    return *It->second;
  }

  void findFeatures() {
    auto Add = [&](const Rule &Each) {
      size_t Before = Varying.size();
      for (Flip F : Each.Flips)
        Varying.insert(F.Option);
      return Varying.size() > Before;
    };
    for (unsigned Number = 0; Number < Seen.products(); ++Number) {
      for_each(rulesOf(Seen.column({Number})), Add);
      std::vector<Observations::Version> Versions = Seen.versions(Number);
      if (Versions.size() < 2)
        continue;
      auto [Items, Ordered] = mergeOrders(Versions);
      for (unsigned Item : Items)
        if (Seen.part({Number, Item}).What != Part::Flag)
          for_each(rulesOf(Seen.column({Number, Item})), Add);
      if (!Ordered && Seen.product(Number).What == Product::Generated)
        for (const Observations::Version &Own : Versions)
          for_each(rulesOf({Seen.column({Number}).True, Own.In}), Add);
    }
    // An option may do nothing but allow another.
    for (bool Grew = true; std::exchange(Grew, false);)
      for (const Rule &Each : rulesOf(Seen.column({})))
        if (any_of(Each.Flips, [&](Flip F) { return Varying.count(F.Option); }))
          Grew |= Add(Each);
  }

  void describeOptions() {
    for (unsigned Index = 0; Index < Known.Options.size(); ++Index) {
      const BuildOption &Option = Known.Options[Index];
      if (Option.Values.empty())
        Model.HeldOptions.push_back(
            {Index,
             std::nullopt,
             {Option.What == BuildOption::Text ? Held::FreeText
                                               : Held::LibraryKind}});
      std::vector<Formula> Choices;
      for (unsigned Value = 0; Value < Option.Values.size(); ++Value) {
        std::string Name = Option.feature(Value);
        Model.Start[Name] = Option.What == BuildOption::Choice
                                ? Value == Option.Start
                                : Option.Start;
        if (auto It = Known.HeldFlips.find({Index, Value});
            It != Known.HeldFlips.end()) {
          Model.HeldOptions.push_back({Index, Value, It->second});
        } else if (Varying.contains(Index)) {
          Model.Features.Features[Name] = {Name};
          L.add({Name});
          Choices.push_back(Formula::name(Name));
        } else if (Value != Option.Start) {
          Model.HeldOptions.push_back({Index, Value, {Held::NoEffect}});
        }
      }
      if (Option.What == BuildOption::Choice && !Choices.empty())
        addExactlyOne(Choices, "the choice " + Option.Name);
    }
  }

  void addExactlyOne(ArrayRef<Formula> Choices, const std::string &Origin) {
    require(Formula::make(Formula::Or, Choices), Origin);
    for (size_t I = 1; I < Choices.size(); ++I)
      require(!Choices[I] || !Formula::make(Formula::Or, Choices.take_front(I)),
              Origin);
    OneOfEach = Valid;
  }

  void require(const Formula &Condition, const std::string &Origin) {
    Model.Features.Constraints.push_back({Condition, Origin});
    Valid &= L.fromFormula(Condition, Model.Features);
  }

  Cond condOf(const Setting &Flips) {
    Cond All = Cond::always();
    for (auto [Index, Value] : Flips) {
      if (!Varying.contains(Index))
        return Cond::never();
      const BuildOption &Option = Known.Options[Index];
      Cond On = L.on(*L.find(Option.feature(Value)));
      All &= Option.What == BuildOption::Switch && !Value ? !On : On;
    }
    return All;
  }

  /// Where the first rule of \p List applies, and no other cancels it.
  Cond whereFirstHolds(ArrayRef<Rule> List) {
    Cond When = condOf(List[0].Flips);
    for (const Rule &Later : List)
      if (cancels(Later, List[0]))
        When -= condOf(Later.Flips);
    return When;
  }

  Cond condOf(const Column &Values) {
    ArrayRef<Rule> List = rulesOf(Values);
    Cond Differs;
    for (auto [Index, Each] : enumerate(List))
      if (Each.Value != List[0].Value)
        Differs |= whereFirstHolds(List.drop_front(Index));
    return !List.empty() && List[0].Value ? !Differs : Differs;
  }

  void addConstraints() {
    ArrayRef<Rule> List = rulesOf(Seen.column({}));
    for (auto [Index, Each] : enumerate(List)) {
      Cond Rejected =
          Each.Value ? Cond::never() : whereFirstHolds(List.drop_front(Index));
      if (Rejected.meets(Valid))
        require(L.toFormula((!Rejected).given(OneOfEach)),
                "the build's message \"" + Seen.samples()[Each.From].Reason +
                    "\"");
    }
  }

  Formula formulaOf(Cond When, Cond Within) {
    if (!When.meets(Within) || Within.implies(When))
      return Formula::truth(When.meets(Within));
    // The diagram is simplified by a heuristic, which may also make it larger.
    Cond Simpler = When.given(Within);
    return L.toFormula(Simpler.size() <= When.size() ? Simpler : When);
  }

  void addProduct(unsigned Number) {
    Cond Made = condOf(Seen.column({Number}));
    if (!Made.meets(Valid))
      return;
    LearnedProduct New{Seen.product(Number), formulaOf(Made, Valid)};
    Made &= Valid;
    std::vector<Observations::Version> Versions = Seen.versions(Number);
    auto [Order, Exact] = mergeOrders(Versions);
    for (unsigned Item : Order)
      if (Formula When =
              Versions.size() == 1
                  ? Formula()
                  : formulaOf(condOf(Seen.column({Number, Item})), Made);
          !When.isFalse())
        New.Parts.push_back({Seen.part({Number, Item}), When});

    if (New.Is.What == Product::Generated) {
      std::multimap<std::pair<unsigned, bool>, LearnedPart> BySection;
      for (LearnedPart &P : std::exchange(New.Parts, {}))
        BySection.emplace(std::pair(P.Is.Section, P.Is.What != Part::Test), P);
      auto Lines = to_vector<0>(make_second_range(BySection));
      // The first text may be of a sample that does not count.
      Snapshot First;
      addGeneratedFile(First, New.Is.Path, Seen.firstText(Number));
      bool AsFirst = Versions.size() == 1 &&
                     equal(First.Products.begin()->second,
                           map_range(Lines, [](auto &P) { return P.Is; }));
      New.Text = AsFirst ? Seen.firstText(Number)
                 : Exact ? joinLines(New.Is.Outline, Lines)
                         : joinVersions(Number, Versions, Made);
    }
    Model.Products.push_back(std::move(New));
  }

  /// For a file whose lines come in different orders, such as a table.
  std::string joinVersions(unsigned Number,
                           ArrayRef<Observations::Version> Versions,
                           Cond Made) {
    std::string Text;
    Cond Left = Made;
    for (const Observations::Version &Own : reverse(Versions)) {
      Cond When =
          &Own == &Versions.front()
              ? Left
              : Left & condOf(Column{Seen.column({Number}).True, Own.In});
      Left -= When;
      std::vector<LearnedPart> Lines;
      for (unsigned Item : Own.Items)
        Lines.push_back({Seen.part({Number, Item})});
      Text += guarded(formulaOf(When, Made),
                      joinLines(Seen.product(Number).Outline, Lines));
    }
    constexpr size_t FewVersions = 4;
    if (Versions.size() > FewVersions)
      Model.Gaps.push_back(Seen.product(Number).Path + " is known in " +
                           utostr(Versions.size()) +
                           " versions, and may have more");
    return Text;
  }

  const Knowledge &Known;
  const Observations &Seen;
  BuildModel Model;
  /// The options that are features.
  std::set<unsigned> Varying;
  DenseMap<std::pair<BitVector, BitVector>, std::unique_ptr<Rules>> Fitted;
  Logic L;
  Cond Valid = Cond::always(), OneOfEach = Cond::always();
};

} // namespace

BuildModel makeModel(const Knowledge &Known) {
  return ModelMaker(Known).make();
}

} // namespace reconfigure::build
