//===- Space.cpp - Asking about, and choosing, valid configurations -------===//

#include "reconfigure/Logic/Space.h"
#include "llvm/ADT/Sequence.h"

namespace reconfigure {

Space::Space(Solver &S) : S(S) {
  for (const auto &Each : S.samples())
    Known.push_back({Each});
}

void Space::update() {
  for (const Feature &F : L.features().drop_front(Names.size())) {
    Names.push_back(F.Name);
    Constrained.push_back(S.constrains(F.Name));
    AnyConstrained |= Constrained.back();
  }
}

bool Space::constrained(Cond C) const {
  return AnyConstrained &&
         llvm::any_of(L.support(C), [&](unsigned F) { return Constrained[F]; });
}

int64_t Space::valueIn(Example &At, unsigned Feature) {
  if (At.Values.size() < Names.size()) {
    At.Values.resize(Names.size());
    At.Filled.resize(Names.size());
  }
  if (!At.Filled.test(Feature)) {
    At.Filled.set(Feature);
    At.Values[Feature] = At.From->value(Names[Feature]);
  }
  return At.Values[Feature];
}

Space::Example *Space::example(Cond C, llvm::ArrayRef<unsigned> Set,
                               llvm::ArrayRef<std::optional<int64_t>> Values) {
  constexpr size_t MostKnown = 24;
  for (Example &At : llvm::reverse(Known))
    if (llvm::all_of(Set,
                     [&](unsigned F) { return valueIn(At, F) == Values[F]; }) &&
        C.holdsFor([&](unsigned F) { return valueIn(At, F); }))
      return &At;
  llvm::SmallVector<Solver::Setting> Fixed;
  for (unsigned F : Set)
    Fixed.emplace_back(Names[F], Values[F].value_or(0));
  uint64_t GiveUps = S.giveUps();
  std::shared_ptr<const Solver::Sample> Found = S.sample(L.toDiagram(C), Fixed);
  if (S.giveUps() != GiveUps)
    L.exhaust();
  if (!Found)
    return nullptr;
  if (Known.size() == MostKnown)
    Known.pop_front();
  return &Known.emplace_back(Example{Found});
}

bool Space::possible(Cond C) {
  if (C.isConstant())
    return C.isAlways();
  update();
  if (!AnyConstrained)
    return true;
  if (auto It = Answers.find(C.key()); It != Answers.end())
    return It->second;
  return Answers[C.key()] = !constrained(C) || example(C);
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

  Point finish(llvm::ArrayRef<unsigned> Relevant) {
    meet(Within);
    std::vector<unsigned> Open;
    llvm::copy_if(Relevant, std::back_inserter(Open), [&](unsigned F) {
      return Owner.Constrained[F] && !Values[F];
    });
    prefer(Open);
    Example *Rest = Owner.AnyConstrained
                        ? Owner.example(Cond::always(), Set, Values)
                        : nullptr;
    Point Result;
    for (unsigned F = 0; F < Values.size(); ++F)
      Result.push_back(Values[F].value_or(
          Rest && Owner.Constrained[F] && !Values[F] ? Owner.valueIn(*Rest, F)
                                                     : Preferred[F]));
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

  /// Whether \p C, over features that are not set, can still hold.
  bool possible(Cond C) {
    return !C.isNever() &&
           (!Owner.AnyConstrained || Owner.example(C, Set, Values));
  }

  /// Most preferences can be met, so all are tried at once, then each half.
  void prefer(llvm::ArrayRef<unsigned> Features) {
    for (unsigned F : Features) {
      Values[F] = Preferred[F];
      Set.push_back(F);
    }
    if (Features.empty() || possible(Cond::always()))
      return;
    for (unsigned F : Features) {
      Values[F].reset();
      Set.pop_back();
    }
    if (llvm::all_of(Features,
                     [&](unsigned F) { return L.features()[F].Boolean; })) {
      preferBooleans(Features);
    } else if (Features.size() > 1) {
      prefer(Features.take_front(Features.size() / 2));
      prefer(Features.drop_front(Features.size() / 2));
    } else {
      const Feature &F = L.features()[Features[0]];
      take(Features[0], {{{F.Low, F.High}}, Cond::always()});
    }
  }

  void preferBooleans(llvm::ArrayRef<unsigned> Features) {
    std::vector<Solver::Setting> Fixed, Wishes;
    for (unsigned F : Set)
      Fixed.emplace_back(Owner.Names[F], Values[F].value_or(0));
    for (unsigned F : Features)
      Wishes.emplace_back(Owner.Names[F], Preferred[F]);
    for (auto [F, Value] :
         llvm::zip(Features, Owner.S.nearest(Formula(), Fixed, Wishes))) {
      Values[F] = Value;
      Set.push_back(F);
    }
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
                  const Point &Preferred, llvm::ArrayRef<unsigned> Relevant) {
  update();
  Packer P(*this, Within, Preferred);
  for (Cond Goal : Goals)
    P.meet(Goal);
  return P.finish(Relevant);
}

Point Space::witness(Cond C, const Point &Preferred) {
  return pack({}, C, Preferred,
              llvm::to_vector(llvm::seq<unsigned>(0, Preferred.size())));
}

} // namespace reconfigure
