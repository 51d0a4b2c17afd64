//===- Shrink.cpp - The few flips that explain a surprise -----------------===//
//
// A setting with forty flips that the rules get wrong usually owes that to two
// of them. The other samples often point to the pair; if not, bisection does.
//
//===----------------------------------------------------------------------===//

#include "Learn/Learner.h"
#include "llvm/Support/Debug.h"

#define DEBUG_TYPE "build"

using namespace llvm;

namespace reconfigure::build {

bool Learner::explain(size_t From) {
  bool Explained = true;
  for (bool Again = true; std::exchange(Again, false);) {
    for (Fact Each : Seen.distinctFacts()) {
      Rules List = rulesOf(Each);
      auto Open = find_if(List, [&](const Rule &R) {
        return R.Flips.size() > 1 && R.From >= From &&
               !Minimal.contains({Each, R.Flips});
      });
      if (Open == List.end())
        continue;
      if (!hasBudget())
        return false;
      size_t Before = Probes;
      Setting Cause = shrink(
          Each, ArrayRef(List).take_front(Open - List.begin()), Open->Flips);
      LLVM_DEBUG(dbgs() << "rule for "
                        << (Each.Product == Fact::None
                                ? "acceptance"
                                : Seen.product(Each.Product).Path)
                        << ' '
                        << (Each.Item == Fact::None ? "" : Seen.part(Each).Name)
                        << ", after " << Probes - Before
                        << " settings: " << describe(Cause) << '\n');
      if (hasBudget())
        Minimal.emplace(Each, Cause);
      Explained &= Probes == Before;
      Again = true;
    }
  }
  return Explained;
}

/// The pairs of \p Flips that no sample rules out as the cause, best first.
std::vector<Setting> Learner::likelyCauses(Fact Of, ArrayRef<Rule> Earlier,
                                           const Setting &Flips) const {
  Column Values = Seen.column(Of);
  bool Surprise = !predict(Earlier, Flips);
  std::map<Flip, BitVector> Has;
  for (Flip F : Flips)
    Has[F].resize(Seen.samples().size());
  BitVector Against(Seen.samples().size()), For = Against;
  for (size_t Index : Seen.smallestFirst()) {
    const Setting &Own = Seen.samples()[Index].Flips;
    for (Flip F : Own)
      if (auto It = Has.find(F); It != Has.end())
        It->second.set(Index);
    if (Values.Known[Index] && Values.True[Index] != Surprise)
      Against.set(Index);
    else if (Values.Known[Index] && predict(Earlier, Own) != Surprise)
      For.set(Index);
  }
  // An exception to a rule, or to where the fact is known, has that one's
  // flips.
  Setting Involved = Seen.samples()[Earlier.front().From].Flips;
  for (const Rule &Each : Earlier)
    Involved.insert(Each.Flips.begin(), Each.Flips.end());

  std::vector<std::pair<size_t, Setting>> Ranked;
  for (auto A = Has.begin(); A != Has.end(); ++A)
    for (auto B = Has.begin(); B != A; ++B) {
      BitVector Both = A->second;
      Both &= B->second;
      if (Both.anyCommon(Against))
        continue;
      Both &= For;
      Setting Pair{A->first, B->first};
      if (predict(Earlier, Pair) != Surprise && !Seen.find(Pair))
        Ranked.emplace_back(Both.count() + 2 * (Involved.count(A->first) +
                                                Involved.count(B->first)),
                            std::move(Pair));
    }
  sort(Ranked, std::greater());
  constexpr size_t MaxGuesses = 2;
  std::vector<Setting> Pairs;
  append_range(Pairs,
               make_second_range(ArrayRef(Ranked).take_front(MaxGuesses)));
  return Pairs;
}

/// Those of \p Flips that are known to bear on the fact, on where it is known,
/// or on the same part of another product.
Setting Learner::relatedFlips(Fact Of, ArrayRef<Rule> Earlier,
                              const Setting &Flips) const {
  Setting Related;
  auto Add = [&](ArrayRef<Rule> List) {
    constexpr size_t Small = 4;
    for (const Rule &Each : List)
      for (Flip F : Each.Flips)
        if (Each.Flips.size() <= Small && Flips.contains(F))
          Related.insert(F);
  };
  Add(Earlier);
  Add(rulesOf({}));
  if (Of.Item == Fact::None)
    return Related;
  Add(rulesOf({Of.Product}));
  for (Fact Other : Seen.distinctFacts())
    if (Other.Item != Fact::None && Seen.part(Other) == Seen.part(Of))
      Add(rulesOf(Other));
  return Related;
}

Setting Learner::shrink(Fact Of, ArrayRef<Rule> Earlier, const Setting &Flips) {
  // Where the fact is not known, or is predicted, a setting can show nothing.
  std::vector<Rules> Needed;
  if (Of.Product != Fact::None)
    Needed.push_back(rulesOf({}));
  if (Of.Item != Fact::None)
    Needed.push_back(rulesOf({Of.Product}));
  auto Surprises = [&](const Setting &Fewer) {
    if (hasBudget() && predict(Earlier, Fewer) == predict(Earlier, Flips) &&
        all_of(Needed, [&](const Rules &List) { return predict(List, Fewer); }))
      observe(Fewer);
    std::optional<size_t> Index = Seen.find(Fewer);
    Column Values = Seen.column(Of);
    return Index && Values.Known[*Index] &&
           Values.True[*Index] != predict(Earlier, Fewer);
  };
  Setting Cause = Flips;
  if (Setting Related = relatedFlips(Of, Earlier, Flips);
      Flips.size() > 3 && 2 * Related.size() <= Flips.size() &&
      Surprises(Related))
    Cause = Related;
  if (Cause.size() > 4 || (Cause == Flips && Flips.size() > 3))
    for (const Setting &Pair : likelyCauses(Of, Earlier, Cause))
      if (Surprises(Pair)) {
        Cause = Pair;
        break;
      }
  // Takes out ever smaller runs of flips, until no single one can go.
  for (size_t Run = (Cause.size() + 1) / 2;; Run = (Run + 1) / 2) {
    std::vector<Flip> Listed(Cause.begin(), Cause.end());
    for (size_t At = 0; At < Listed.size(); At += Run) {
      Setting Fewer = Cause;
      for (Flip F : ArrayRef(Listed).drop_front(At).take_front(Run))
        Fewer.erase(F);
      if (Surprises(Fewer))
        Cause = std::move(Fewer);
    }
    if (Run == 1 && Cause.size() == Listed.size())
      return Cause;
  }
}

} // namespace reconfigure::build

#undef DEBUG_TYPE
