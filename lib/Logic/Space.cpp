//===- Space.cpp - Asking about, and choosing, valid configurations -------===//

#include "reconfigure/Logic/Space.h"

namespace reconfigure {

void Space::update() {
  for (const Feature &F : L.features().drop_front(Names.size())) {
    Names.push_back(F.Name);
    Constrained.push_back(S.constrains(F.Name));
    AnyConstrained |= Constrained.back();
    if (Constrained.back())
      Known.clear();
    for (Point &Each : Known)
      Each.push_back(F.Low);
  }
}

bool Space::constrained(Cond C) const {
  return AnyConstrained &&
         llvm::any_of(L.support(C), [&](unsigned F) { return Constrained[F]; });
}

std::optional<Point> Space::sample(Cond C, const Configuration &Fixed) {
  constexpr size_t MostKnown = 64;
  std::optional<Configuration> Found = S.sample(L.toDiagram(C), Fixed, Names);
  if (!Found)
    return std::nullopt;
  Point Result;
  for (const std::string &Name : Names)
    Result.push_back((*Found)[Name]);
  if (Known.size() == MostKnown)
    Known.erase(Known.begin());
  Known.push_back(Result);
  return Result;
}

bool Space::possible(Cond C) {
  if (C.isConstant())
    return C.isAlways();
  update();
  if (!AnyConstrained)
    return true;
  if (auto It = Answers.find(C.key()); It != Answers.end())
    return It->second;
  return Answers[C.key()] =
             llvm::any_of(Known,
                          [&](const Point &At) { return C.holds(At); }) ||
             !constrained(C) || sample(C, {});
}

Formula Space::describe(Cond C) {
  update();
  return constrained(C) ? S.simplify(L.toFormula(C)) : L.toFormula(C);
}

Point Space::lowest() const {
  Point Result;
  for (const Feature &F : L.features())
    Result.push_back(F.Low);
  return Result;
}

Point Space::highest() const {
  Point Result;
  for (const Feature &F : L.features())
    Result.push_back(F.High);
  return Result;
}

/// Sets features one by one. Z3 only says whether a step is possible, so the
/// result does not depend on which models it happens to find.
class Space::Packer {
public:
  Packer(Space &Owner, Cond Within, const Point &Preferred)
      : Owner(Owner), L(Owner.L), Within(Within), Preferred(Preferred),
        Values(Preferred.size()) {}

  /// Sets the features that make \p Goal hold, if that is still possible.
  void meet(Cond Goal) {
    Goal = L.assign(Goal, Values);
    if (Goal.isConstant() || !possible(Goal & Within))
      return;
    while (!Goal.isConstant()) {
      unsigned Top = L.topFeature(Goal);
      auto Branches = L.branches(Goal);
      llvm::erase_if(Branches, [](auto &B) { return B.Rest.isNever(); });
      auto Rank = [&](const Logic::Branch &B) {
        return std::tuple(distance(B.Rest), !has(B, Preferred[Top]),
                          B.Ranges[0].first);
      };
      llvm::sort(Branches, [&](auto &A, auto &B) { return Rank(A) < Rank(B); });
      auto *Taken =
          llvm::find_if(Branches, [&](auto &B) { return take(Top, B); });
      if (Taken == Branches.end())
        return;
      Goal = Taken->Rest;
    }
  }

  Point finish() {
    meet(Within);
    Configuration Wanted;
    std::vector<std::string> Order;
    for (bool Set : {true, false})
      for (unsigned I = 0; I < Values.size(); ++I)
        if (Owner.Constrained[I] && Values[I].has_value() == Set) {
          Order.push_back(Owner.Names[I]);
          Wanted[Order.back()] = Values[I].value_or(Preferred[I]);
        }
    if (!Order.empty())
      Wanted = Owner.S.solve(Formula(), Order, Wanted).value_or(Wanted);
    Point Result;
    for (unsigned I = 0; I < Values.size(); ++I)
      Result.push_back(Owner.Constrained[I] ? Wanted[Owner.Names[I]]
                                            : Values[I].value_or(Preferred[I]));
    return Result;
  }

private:
  static bool has(const Logic::Branch &B, int64_t Value) {
    return llvm::any_of(B.Ranges, [&](auto R) {
      return R.first <= Value && Value <= R.second;
    });
  }

  /// The fewest features that must be set to make \p C hold.
  unsigned distance(Cond C) {
    if (C.isConstant())
      return C.isAlways() ? 0 : ~0U / 2;
    if (auto It = Distances.find(C.key()); It != Distances.end())
      return It->second;
    unsigned Best = ~0U / 2;
    for (const Logic::Branch &B : L.branches(C))
      Best = std::min(Best, distance(B.Rest) + 1);
    return Distances[C.key()] = Best;
  }

  bool agrees(const Point &At) const {
    for (unsigned I : Set)
      if (Values[I] != At[I])
        return false;
    return true;
  }

  /// Whether \p C, over features that are not set, can still hold.
  bool possible(Cond C) {
    if (C.isNever() || !Owner.AnyConstrained)
      return !C.isNever();
    for (const Point &At : llvm::reverse(Owner.Known))
      if (agrees(At) && C.holds(At))
        return true;
    Configuration Fixed;
    for (unsigned I : Set)
      Fixed[Owner.Names[I]] = Values[I].value_or(0);
    return Owner.sample(C, Fixed).has_value();
  }

  bool trySet(unsigned Feature, int64_t Value, Cond Rest) {
    bool Bound = Owner.Constrained[Feature];
    Values[Feature] = Value;
    if (Bound)
      Set.push_back(Feature);
    Cond Left = L.assign(Within, Values), Needed = Rest & Left;
    if (Bound || Owner.constrained(Needed) ? possible(Needed)
                                           : !Needed.isNever()) {
      Within = Left;
      return true;
    }
    Values[Feature].reset();
    if (Bound)
      Set.pop_back();
    return false;
  }

  /// Sets \p Feature to the preferred value of \p B, or its lowest possible.
  bool take(unsigned Feature, const Logic::Branch &B) {
    bool Tried = has(B, Preferred[Feature]);
    if (Tried && trySet(Feature, Preferred[Feature], B.Rest))
      return true;
    Formula Name = Formula::name(Owner.Names[Feature]);
    for (auto [From, To] : B.Ranges) {
      if (From == To && Tried && From == Preferred[Feature])
        continue;
      for (int64_t Lowest = From; From < To;) {
        int64_t Middle = From + int64_t((uint64_t(To) - uint64_t(From)) / 2);
        Cond Half = Owner.fromFormula(
            Formula::make(Formula::GreaterEqual,
                          {Name, Formula::number(Lowest)}) &&
            Formula::make(Formula::LessEqual, {Name, Formula::number(Middle)}));
        if (possible(Half & B.Rest & Within))
          To = Middle;
        else
          From = Middle + 1;
      }
      if (trySet(Feature, From, B.Rest))
        return true;
    }
    return false;
  }

  Space &Owner;
  Logic &L;
  /// What must hold in the end, over the features that are not set yet.
  Cond Within;
  const Point &Preferred;
  std::vector<std::optional<int64_t>> Values;
  /// The constrained features that are set.
  std::vector<unsigned> Set;
  llvm::DenseMap<uintptr_t, unsigned> Distances;
};

Point Space::pack(llvm::ArrayRef<Cond> Goals, Cond Within,
                  const Point &Preferred) {
  update();
  Packer P(*this, Within, Preferred);
  for (Cond Goal : Goals)
    P.meet(Goal);
  return P.finish();
}

} // namespace reconfigure
