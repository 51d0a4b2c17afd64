//===- Translate.cpp - Kconfig's rules as conditions ----------------------===//
//
// A tristate expression becomes two conditions: that it is at least m, and that
// it is y. A switch that is not free stands for its value in the build. An
// integer or a string that is not free has a value for each case of its rules.
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Translate.h"
#include "Kconfig/Values.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::kconfig {
namespace {

struct Tri {
  Formula On, IsYes;

  static Tri of(const Formula &Holds) { return {Holds, Holds}; }
  static Tri of(Level Value) {
    return {Formula::truth(Value >= Module), Formula::truth(Value == Yes)};
  }
  bool isBool() const { return On.identity() == IsYes.identity(); }
  bool isConstant() const {
    return On.kind() == Formula::Number && IsYes.kind() == Formula::Number;
  }
};

/// As Formula::make, but an operand that is repeated counts once.
Formula join(Formula::Kind K, std::vector<Formula> Operands) {
  Formula Whole = Formula::make(K, std::move(Operands));
  if (Whole.kind() != K)
    return Whole;
  SmallDenseSet<const void *, 16> Seen;
  std::vector<Formula> Kept;
  for (const Formula &Each : Whole.operands())
    if (Seen.insert(Each.identity()).second)
      Kept.push_back(Each);
  for (const Formula &Each : Kept)
    if (Each.kind() == Formula::Not &&
        Seen.contains(Each.operands()[0].identity()))
      return Formula::truth(K == Formula::Or);
  return Kept.size() == Whole.operands().size()
             ? Whole
             : Formula::make(K, std::move(Kept));
}

Tri combine(Formula::Kind K, ArrayRef<Tri> Parts) {
  std::vector<Formula> On, IsYes;
  for (const Tri &Part : Parts) {
    On.push_back(Part.On);
    IsYes.push_back(Part.IsYes);
  }
  Formula Any = join(K, std::move(On));
  if (all_of(Parts, std::mem_fn(&Tri::isBool)))
    return Tri::of(Any);
  return {Any, join(K, std::move(IsYes))};
}

/// The value of a symbol in some configurations.
struct Alternative {
  Formula When;
  /// Or the name of an integer feature.
  std::string Text;
  bool IsFeature = false;

  Formula number(Type Kind) const {
    return IsFeature ? Formula::name(Text)
                     : Formula::number(numberOf(Text, Kind));
  }
};
/// Their conditions are disjoint.
using Alternatives = std::vector<Alternative>;

void addAlternative(Alternatives &To, Alternative New, const Formula &Within) {
  New.When = join(Formula::And, {Within, New.When});
  if (New.When.isFalse())
    return;
  for (Alternative &Old : To)
    if (Old.Text == New.Text && Old.IsFeature == New.IsFeature) {
      Old.When = join(Formula::Or, {Old.When, New.When});
      return;
    }
  To.push_back(std::move(New));
}

std::string literal(Type Kind, StringRef Text) {
  if (Kind == Type::Hex && !Text.starts_with_insensitive("0x"))
    return "0x" + Text.str();
  if (Kind != Type::String)
    return Text.str();
  std::string Quoted = "\"";
  for (char C : Text)
    Quoted.append(C == '"' || C == '\\', '\\').push_back(C);
  return Quoted + '"';
}

class Translator {
public:
  Translator(const Rules &Tree, const TextFile &DotConfig, const Freedom &Free)
      : Tree(Tree), DotConfig(DotConfig), Free(Free),
        Build(Tree, DotConfig.Text), States(Tree.Symbols.size()),
        Levels(Tree.Exprs.size()) {}

  Expected<KconfigTree> run() {
    Result.KeepsInactive = Free.KeepsInactive;
    Result.Inputs = Tree.Inputs;
    for (auto [Id, S] : enumerate(Tree.Symbols))
      if (S.IsOption)
        if (Error E = checkNamed(Id))
          return E;
    for (auto [Id, S] : enumerate(Tree.Symbols)) {
      Origin = S.Origin;
      if (S.IsChoice)
        choiceRules(S);
      else if (S.IsOption)
        addOption(Id);
    }
    warnOfOtherValues();
    return std::move(Result);
  }

private:
  struct State {
    bool Started = false, Free = false;
    std::optional<Tri> Value;
    std::optional<Alternatives> Texts;
    Feature Range;
  };

  std::string macro(SymbolId Id) const {
    return Tree.Prefix + Tree.Symbols[Id].Name;
  }

  const Feature *named(StringRef Name) const {
    if (Free.Selected.fixes(Name))
      return nullptr;
    const Feature *Own = Free.Selected.named(Name);
    return Own || !Free.Ranges ? Own : Free.Ranges->named(Name);
  }

  bool wanted(SymbolId Id) const {
    std::string Name = macro(Id);
    if (!Tree.Symbols[Id].IsOption || !isIdentifier(Name) ||
        Free.Selected.fixes(Name))
      return false;
    return named(Name) || (!Free.Held.contains(Name) &&
                           (Free.AllSwitches || Free.Freed.contains(Name) ||
                            Free.Selected.wants(Name)));
  }

  Error checkNamed(SymbolId Id) const {
    const Symbol &S = Tree.Symbols[Id];
    std::string Name = macro(Id);
    const Feature *F = named(Name);
    if (F && S.isSwitch() && !F->Boolean)
      return createStringError(Name +
                               " is no integer; give it without a range");
    if (F && S.Kind == Type::String)
      return createStringError(Name +
                               " is a string, and so cannot be a feature");
    if (F && S.isNumber() && F->Boolean && S.Ranges.empty())
      return createStringError(
          Name + " has no range; give one, as in --feature=" + Name + "=0..9");
    return Error::success();
  }

  // Switches.

  Tri variable(SymbolId Id) const {
    Formula Name = Formula::name(macro(Id));
    if (Tree.Symbols[Id].Kind == Type::Bool)
      return Tri::of(Name);
    return {Name || Formula::name(macro(Id) + "_MODULE"), Name};
  }

  /// Whether the rules leave the switch \p S one value.
  bool isForced(const Symbol &S) {
    if (S.Choice)
      return visibility(S).On.isFalse();
    return promote(S, level(S.Selected)).IsYes.isTrue() ||
           (visibility(S).On.isFalse() && unprompted(S).isConstant());
  }

  Tri valueOf(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    State &Own = States[Id];
    if (Own.Value)
      return *Own.Value;
    if (S.IsChoice)
      return Own.Value.emplace(visibility(S));
    // One that is reached again from its own rules stays a variable.
    bool Varies = S.isSwitch() && wanted(Id) &&
                  (!Free.Folds || std::exchange(Own.Started, true) ||
                   !isForced(S) || Own.Free);
    Own.Free |= Varies;
    if (!Own.Value)
      Own.Value = Varies ? variable(Id) : Tri::of(Build[Id].Switch);
    return Own.Value.value_or(Tri());
  }

  Tri level(ExprId Id) {
    if (const std::optional<Tri> &Known = Levels[Id])
      return *Known;
    const auto &[Op, Operands] = Tree.Exprs[Id];
    Tri Value;
    if (Op == Expr::Ref) {
      Value = valueOf(Operands[0]);
    } else if (Op == Expr::Not) {
      Tri Inner = level(Operands[0]);
      Value = Inner.isBool() ? Tri::of(negate(Inner.On))
                             : Tri{negate(Inner.IsYes), negate(Inner.On)};
    } else if (Op > Expr::Or) {
      Value = Tri::of(relation(Op, Operands[0], Operands[1]));
    } else {
      SmallVector<Tri> Parts;
      for (ExprId Operand : Operands)
        Parts.push_back(level(Operand));
      Value = combine(Op == Expr::And ? Formula::And : Formula::Or, Parts);
    }
    return Levels[Id].emplace(Value);
  }

  /// Constants stay the two that Tri::isBool() can compare.
  static Formula negate(const Formula &F) {
    return F.kind() == Formula::Number ? Formula::truth(F.isFalse()) : !F;
  }

  /// m is y for a bool, and for any option while modules are off.
  Tri promote(const Symbol &S, const Tri &Value) {
    if (S.Kind != Type::Tristate || Value.isBool())
      return Tri::of(Value.On);
    return {Value.On,
            join(Formula::Or,
                 {Value.IsYes, Value.On && !valueOf(Tree.Modules).On})};
  }

  Tri visibility(const Symbol &S) { return promote(S, level(S.Prompted)); }

  /// The value of a switch that the user cannot set.
  Tri unprompted(const Symbol &S) {
    SmallVector<Tri> Sources{
        level(S.Selected),
        combine(Formula::And, {level(S.Implied), level(S.Dependencies)})};
    Formula NoneYet;
    for (auto [Default, When] : S.Defaults) {
      Sources.push_back(combine(
          Formula::And, {Tri::of(NoneYet), level(When), level(Default)}));
      NoneYet = NoneYet && negate(level(When).On);
    }
    return promote(S, combine(Formula::Or, Sources));
  }

  /// What no feature takes part in is the build's own business.
  void require(const Formula &Premise, const Formula &Conclusion) {
    if (Premise.isFalse() || Conclusion.isTrue() ||
        Premise.identity() == Conclusion.identity())
      return;
    if (Formula Rule = join(Formula::Or, {!Premise, Conclusion});
        Rule.kind() != Formula::Number)
      Result.Model.Constraints.push_back({Rule, Origin.str()});
  }

  void switchRules(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    Tri Own = valueOf(Id), Visible = visibility(S);
    if (S.Kind == Type::Tristate) {
      Formula AsModule = States[Id].Free
                             ? Own.On.operands()[1]
                             : Formula::truth(Build[Id].Switch == Module);
      require(AsModule, valueOf(Tree.Modules).On);
      require(AsModule, !Own.IsYes);
      if (S.Choice)
        require(AsModule,
                Formula::truth(Tree.Symbols[S.Choice].Kind == Type::Tristate));
    }
    auto Bound = [&](const Formula &Within, const Tri &Low, const Tri &High) {
      require(Within && Low.On, High.On);
      if (!High.isBool())
        require(Within && Low.IsYes, High.IsYes);
    };
    if (S.Choice) {
      Bound(Formula(), Own, Visible);
      return require(Own.IsYes, valueOf(S.Choice).IsYes);
    }
    Tri Selected = promote(S, level(S.Selected));
    Bound(Formula(), Selected, Own);
    if (!Visible.isBool())
      require(Visible.On && Own.IsYes, Visible.IsYes || Selected.IsYes);
    if (Visible.On.isTrue())
      return;
    Tri Given = unprompted(S);
    Bound(!Visible.On, Own, Given);
    // What selects it was dealt with above.
    if (!S.Defaults.empty() || !level(S.Implied).On.isFalse())
      Bound(!Visible.On, Given, Own);
  }

  void choiceRules(const Symbol &Choice) {
    std::vector<Formula> Offered, Chosen;
    for (auto [Index, Member] : enumerate(Choice.Members)) {
      std::vector<Formula> Others;
      for (auto [OtherIndex, Other] : enumerate(Choice.Members))
        if (OtherIndex > Index ||
            (OtherIndex < Index && !valueOf(Other).isBool()))
          Others.push_back(valueOf(Other).On);
      require(valueOf(Member).IsYes, !join(Formula::Or, std::move(Others)));
      Offered.push_back(visibility(Tree.Symbols[Member]).IsYes);
      Chosen.push_back(valueOf(Member).IsYes);
    }
    if (Choice.Kind == Type::Tristate)
      Chosen.push_back(valueOf(Tree.Modules).On);
    if (!Choice.IsOptionalChoice)
      require(join(Formula::Or, std::move(Offered)),
              join(Formula::Or, std::move(Chosen)));
  }

  // Integers and strings.

  Formula relation(Expr::Operator Op, SymbolId Left, SymbolId Right) {
    Type LeftKind = Tree.Symbols[Left].Kind,
         RightKind = Tree.Symbols[Right].Kind;
    auto Kind = Formula::Kind(Formula::Equal + (Op - Expr::Equal));
    std::vector<Formula> Terms;
    for (const Alternative &A : textsOf(Left))
      for (const Alternative &B : textsOf(Right))
        Terms.push_back(A.When && B.When &&
                        (A.IsFeature || B.IsFeature
                             ? Formula::make(Kind, {A.number(LeftKind),
                                                    B.number(RightKind)})
                             : Formula::truth(compare(Op, A.Text, LeftKind,
                                                      B.Text, RightKind))));
    return join(Formula::Or, std::move(Terms));
  }

  /// Calls \p Visit with the bounds of \p S in each case that has some, and
  /// returns when it has none.
  Formula forEachRange(const Symbol &S,
                       function_ref<void(const Formula &, const Alternative &,
                                         const Alternative &)>
                           Visit) {
    Formula NoneYet;
    for (auto [Low, High, When] : S.Ranges) {
      for (const Alternative &From : boundsOf(Low, S.Kind))
        for (const Alternative &To : boundsOf(High, S.Kind))
          if (Formula Here = join(
                  Formula::And, {NoneYet, level(When).On, From.When, To.When});
              !Here.isFalse())
            Visit(Here, From, To);
      NoneYet = NoneYet && !level(When).On;
    }
    return NoneYet;
  }

  /// The values of \p Bound, spelt in the base of \p Kind.
  Alternatives boundsOf(SymbolId Bound, Type Kind) {
    Alternatives All = textsOf(Bound);
    if (const Symbol &S = Tree.Symbols[Bound]; S.isNumber() && S.Kind != Kind)
      for (Alternative &Each : All)
        if (int64_t Value = numberOf(Each.Text, S.Kind); !Each.IsFeature)
          Each.Text =
              Kind == Type::Hex ? "0x" + utohexstr(Value, true) : itostr(Value);
    return All;
  }

  static Formula less(Type Kind, const Alternative &A, const Alternative &B) {
    return Formula::make(Formula::Less, {A.number(Kind), B.number(Kind)});
  }

  Formula isInRange(const Symbol &S, const Alternative &Value) {
    std::vector<Formula> Outside;
    forEachRange(S, [&](auto &When, auto &Low, auto &High) {
      Outside.push_back(
          When && (less(S.Kind, Value, Low) ||
                   Formula::make(Formula::Greater,
                                 {Value.number(S.Kind), High.number(S.Kind)})));
    });
    return !join(Formula::Or, std::move(Outside));
  }

  /// The first default that applies, moved into the range.
  Alternatives defaultsOf(const Symbol &S) {
    Alternatives Given, Clamped;
    Formula NoneYet;
    for (auto [Default, When] : S.Defaults) {
      for (const Alternative &Each : textsOf(Tree.Exprs[Default].Operands[0]))
        addAlternative(Given, Each, NoneYet && level(When).On);
      NoneYet = NoneYet && !level(When).On;
    }
    addAlternative(Given, {NoneYet, unsetText(S.Kind).str()}, Formula());
    for (const Alternative &Each : Given) {
      addAlternative(Clamped, Each, isInRange(S, Each));
      forEachRange(S, [&](auto &When, auto &Low, auto &High) {
        Formula Below = less(S.Kind, Each, Low);
        addAlternative(Clamped, Low, When && Each.When && Below);
        addAlternative(Clamped, High,
                       When && Each.When && !Below && less(S.Kind, High, Each));
      });
    }
    return Clamped;
  }

  /// When the integer or string \p S has a value at all.
  Formula isActive(const Symbol &S) {
    std::vector<Formula> Any{visibility(S).On};
    for (auto [Default, When] : S.Defaults)
      Any.push_back(level(When).On);
    return join(Formula::Or, std::move(Any));
  }

  /// The feature for an integer that is free. A glob frees none.
  std::optional<Feature> rangeOf(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    if (!S.isNumber() || !wanted(Id))
      return std::nullopt;
    const Feature *Named = named(macro(Id));
    if (Named && !Named->Boolean)
      return *Named;
    auto Varies = [&](const Symbol::Range &R) {
      return Tree.Symbols[R.Low].IsOption || Tree.Symbols[R.High].IsOption;
    };
    if (!Named && (Free.HoldsIntegers || Free.Selected.restricts() ||
                   S.Ranges.empty() || any_of(S.Ranges, Varies)))
      return std::nullopt;
    Feature F{macro(Id), false, INT64_MAX, INT64_MIN};
    auto Include = [&](const Alternative &Value) {
      int64_t Number = numberOf(Value.Text, S.Kind);
      Feature Other = Value.IsFeature ? Integers.at(Value.Text)
                                      : Feature{"", false, Number, Number};
      F.Low = std::min(F.Low, Other.Low);
      F.High = std::max(F.High, Other.High);
    };
    for (const Symbol::Range &R : S.Ranges)
      for (SymbolId Bound : {R.Low, R.High})
        for_each(boundsOf(Bound, S.Kind), Include);
    // Where no range applies, a default or the build's value may lie outside.
    for (const Alternative &Each : defaultsOf(S))
      if (Each.IsFeature || Each.Text != unsetText(S.Kind) ||
          any_of(S.Defaults, [&](const Symbol::Default &D) {
            return any_of(textsOf(Tree.Exprs[D.Value].Operands[0]),
                          [&](auto &Own) { return Own.Text == Each.Text; });
          }))
        Include(Each);
    if (Build[Id].Written)
      Include({Formula(), Build[Id].Text});
    if (Free.KeepsInactive)
      F.Low = std::min<int64_t>(F.Low, 0);
    // Past 63 bits, a feature cannot hold it.
    if (F.Low == INT64_MIN || (S.Kind == Type::Hex && F.Low < 0))
      return std::nullopt;
    return F;
  }

  const Alternatives &textsOf(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    State &Own = States[Id];
    if (Own.Texts)
      return *Own.Texts;
    Alternatives &All =
        Own.Texts.emplace(1, Alternative{Formula(), Build[Id].Text});
    Alternatives Found;
    if (!S.IsOption)
      return All;
    if (S.isSwitch()) {
      Tri Value = valueOf(Id);
      addAlternative(Found, {!Value.On, "n"}, Formula());
      addAlternative(Found, {Value.IsYes, "y"}, Formula());
      if (!Value.isBool())
        addAlternative(Found, {Value.On, "m"}, !Value.IsYes);
      return All = std::move(Found);
    }
    Formula Chosen = Formula::truth(false);
    if (std::optional<Feature> F = rangeOf(Id)) {
      Own.Free = true;
      Integers[F->Name] = Own.Range = *F;
      Chosen = isActive(S);
      addAlternative(Found, {Chosen, F->Name, true}, Formula());
    } else if (const auto &Wish = Build.wish(Id)) {
      Chosen = visibility(S).On && isInRange(S, {Formula(), *Wish});
      addAlternative(Found, {Chosen, *Wish}, Formula());
    }
    for (const Alternative &Each : defaultsOf(S))
      addAlternative(Found, Each, !Chosen);
    if (Found.size() == 1)
      Found[0].When = Formula();
    return All = std::move(Found);
  }

  void integerRules(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    const Feature &F = States[Id].Range;
    Alternative Own{Formula(), F.Name, true};
    Formula Visible = visibility(S).On, Active = isActive(S);
    auto Is = [&](const Formula &Value) {
      return Formula::make(Formula::Equal, {Formula::name(F.Name), Value});
    };
    require(Visible, isInRange(S, Own));
    for (const Alternative &Each : defaultsOf(S))
      require(join(Formula::And, {!Visible, Active, Each.When}),
              Is(Each.number(S.Kind)));
    require(!Active, Is(Formula::number(F.Low)));
  }

  // The result.

  void addSwitch(SymbolId Id, KconfigOption &O) {
    valueOf(Id);
    O.Free = States[Id].Free;
    for (Level Each : {Yes, Module}) {
      std::string Name = O.Name + (Each == Yes ? "" : "_MODULE");
      if (Each == Module && O.Type == KconfigOption::Bool)
        break;
      Result.Values[Name] = Build[Id].Switch == Each;
      if (O.Free)
        Result.Model.Features[Name] = {Name};
    }
    switchRules(Id);
  }

  void addValue(SymbolId Id, KconfigOption &O) {
    const Symbol &S = Tree.Symbols[Id];
    const Alternatives &All = textsOf(Id);
    const Feature &Range = States[Id].Range;
    Formula Active = isActive(S);
    O.Free = States[Id].Free;
    if (S.isNumber())
      Result.Values[O.Name] =
          Build[Id].Written ? numberOf(Build[Id].Text, S.Kind) : Range.Low;
    if (O.Free) {
      O.Cases.push_back({Active, ""});
      Result.Model.Features[O.Name] = Range;
      if (!Active.isTrue())
        Result.Model.Inactive[O.Name] = {!Active, Free.KeepsInactive};
      if (S.Kind == Type::Hex)
        Result.Model.Hexadecimal.insert(O.Name);
      return integerRules(Id);
    }
    if (Active.isTrue() && All.size() == 1 && !All[0].IsFeature)
      return;
    for (const Alternative &Each : All)
      if (Formula When = join(Formula::And, {Active, Each.When});
          !When.isFalse())
        O.Cases.push_back(
            {When, Each.IsFeature ? Each.Text : literal(S.Kind, Each.Text)});
  }

  void addOption(SymbolId Id) {
    const Symbol &S = Tree.Symbols[Id];
    KconfigOption O{macro(Id), KconfigOption::Kind(int(S.Kind) - 1)};
    if (Build[Id].Written)
      O.Value = literal(S.Kind, Build[Id].Text);
    O.Prompted = !Tree.Exprs[S.Prompted].Operands.empty();
    if (S.isSwitch())
      addSwitch(Id, O);
    else
      addValue(Id, O);
    Result.Options.push_back(std::move(O));
  }

  void warnOfOtherValues() {
    std::vector<SymbolId> Changed;
    for (auto [Id, S] : enumerate(Tree.Symbols))
      if (S.isSwitch() && Build.wish(Id) && Build.wish(Id) != Build[Id].Text)
        Changed.push_back(Id);
    if (!Changed.empty())
      Result.Warnings.push_back(
          DotConfig.Name + ": the Kconfig tree gives other values for " +
          utostr(Changed.size()) + " options, such as " + macro(Changed[0]) +
          "; check that CC and ARCH are as in the build");
  }

  const Rules &Tree;
  const TextFile &DotConfig;
  const Freedom &Free;
  Values Build;
  std::vector<State> States;
  std::vector<std::optional<Tri>> Levels;
  std::map<std::string, Feature> Integers;
  KconfigTree Result;
  /// Of the rules that are being added.
  StringRef Origin;
};

} // namespace

Expected<KconfigTree> translate(const Rules &Tree, const TextFile &DotConfig,
                                const Freedom &Free) {
  return Translator(Tree, DotConfig, Free).run();
}

} // namespace reconfigure::kconfig
