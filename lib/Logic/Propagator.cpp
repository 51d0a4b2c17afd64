//===- Propagator.cpp - Unit propagation, with a few guesses --------------===//

#include "Propagator.h"
#include "llvm/ADT/STLExtras.h"

namespace reconfigure {

Propagator::Propagator(const FeatureModel &Model) : Model(Model) {
  assign(fresh());
  for (const Constraint &C : Model.Constraints)
    require(C.Condition, true, False);
  for (uint32_t Index = 0; Index < Clauses.size(); ++Index)
    Contradictory |= !examine(Index);
  Contradictory |= !propagate();
  Auxiliaries.clear();
  Parts.clear();
  Asked.clear();
}

Propagator::Literal Propagator::fresh() {
  Holds.resize(Holds.size() + 2);
  Occurrences.resize(Holds.size());
  return Holds.size() - 1;
}

Propagator::Literal Propagator::auxiliary() {
  if (UsedAuxiliaries == Auxiliaries.size())
    Auxiliaries.push_back(fresh());
  return Auxiliaries[UsedAuxiliaries++];
}

Propagator::Thresholds &Propagator::feature(llvm::StringRef Name) {
  auto [It, New] = Features.try_emplace(Name);
  if (New) {
    Feature F = Model.lookup(Name);
    It->second = {It->getKey(), F.Low, F.High};
    if (F.Boolean)
      It->second.AtLeast[1] = fresh();
  }
  return It->second;
}

Propagator::Literal Propagator::atLeast(Thresholds &Of, int64_t Bound) {
  if (Bound <= Of.Low || Bound > Of.High)
    return Bound <= Of.Low ? True : False;
  auto [It, New] = Of.AtLeast.try_emplace(Bound);
  if (!New)
    return It->second;
  It->second = auxiliary();
  Asked.emplace_back(&Of, Bound);
  if (It != Of.AtLeast.begin())
    add({It->second ^ 1, std::prev(It)->second});
  if (std::next(It) != Of.AtLeast.end())
    add({std::next(It)->second ^ 1, It->second});
  return It->second;
}

Propagator::Literal Propagator::above(Thresholds &Of, int64_t Bound) {
  return Bound >= Of.High ? False : atLeast(Of, Bound + 1);
}

/// A literal that can hold only where the truth of \p F is \p Value.
Propagator::Literal Propagator::implying(const Formula &F, bool Value) {
  if (F.kind() == Formula::Not)
    return implying(F.operands()[0], !Value);
  if (F.kind() == Formula::Name)
    if (Thresholds &Of = feature(F.name()); Of.Low == 0)
      return above(Of, 0) ^ !Value;
  if (auto It = Parts.find({F.identity(), Value}); It != Parts.end())
    return It->second;
  Literal Auxiliary = auxiliary();
  require(F, Value, Auxiliary ^ 1);
  return Parts[{F.identity(), Value}] = Auxiliary;
}

void Propagator::require(const Formula &F, bool Value, Literal Unless) {
  if (F.kind() == Formula::Number)
    return add({Unless, F.isTrue() == Value ? True : False});
  if (F.kind() == Formula::Not)
    return require(F.operands()[0], !Value, Unless);
  if (F.kind() != Formula::And && F.kind() != Formula::Or)
    return compare(F, Value, Unless);
  bool All = (F.kind() == Formula::And) == Value;
  Clause Any{Unless};
  for (const Formula &Operand : F.operands()) {
    if (All)
      add({Unless, implying(Operand, Value)});
    else
      Any.push_back(implying(Operand, Value));
  }
  if (!All)
    add(std::move(Any));
}

void Propagator::compare(const Formula &F, bool Value, Literal Unless) {
  bool Lone = F.kind() == Formula::Name;
  if (!Lone && (F.kind() < Formula::Equal || F.kind() > Formula::GreaterEqual ||
                F.operands()[0].kind() != Formula::Name ||
                F.operands()[1].kind() != Formula::Number)) {
    Opaques.push_back({Unless ^ 1, Value ? F : !F});
    return;
  }
  Thresholds &Of = feature(Lone ? F.name() : F.operands()[0].name());
  int64_t Bound = Lone ? 0 : F.operands()[1].value();
  switch (Formula::Kind K = Lone ? Formula::NotEqual : F.kind()) {
  case Formula::Less:
  case Formula::GreaterEqual:
    return add({Unless, atLeast(Of, Bound) ^ ((K == Formula::Less) == Value)});
  case Formula::LessEqual:
  case Formula::Greater:
    return add(
        {Unless, above(Of, Bound) ^ ((K == Formula::LessEqual) == Value)});
  default:
    if ((K == Formula::Equal) != Value)
      return add({Unless, atLeast(Of, Bound) ^ 1, above(Of, Bound)});
    add({Unless, atLeast(Of, Bound)});
    add({Unless, above(Of, Bound) ^ 1});
  }
}

void Propagator::add(Clause Literals) {
  llvm::erase(Literals, False);
  if (llvm::is_contained(Literals, True))
    return;
  for (Literal L : Literals)
    Occurrences[L].push_back(Clauses.size());
  Clauses.push_back(std::move(Literals));
}

bool Propagator::assign(Literal L) {
  if (!Holds[L] && !Holds[L ^ 1]) {
    Holds.set(L);
    Trail.push_back(L);
  }
  return Holds[L];
}

/// False if the clause cannot hold any more.
bool Propagator::examine(uint32_t Index) {
  unsigned Open = 0;
  Literal Last = False;
  bool HoldsAnyway = false;
  for (Literal L : Clauses[Index]) {
    if (Holds[L])
      return true;
    if (Holds[L ^ 1])
      continue;
    ++Open;
    Last = L;
    HoldsAnyway |= !(L & 1);
  }
  if (Open > 1 && !HoldsAnyway)
    Unsatisfied.push_back(Index);
  return Open > 1 || (Open && assign(Last));
}

bool Propagator::propagate() {
  while (Propagated < Trail.size())
    for (uint32_t Index : Occurrences[Trail[Propagated++] ^ 1])
      if (!examine(Index))
        return false;
  return true;
}

void Propagator::undo(size_t TrailSize) {
  for (; Trail.size() > TrailSize; Trail.pop_back())
    Holds.reset(Trail.back());
  Propagated = TrailSize;
}

/// The question's own clauses go first: a wrong guess there shows soonest.
std::optional<bool> Propagator::search(size_t ModelUnsatisfied) {
  constexpr unsigned MostConflicts = 200;
  struct State {
    size_t Trail, Unsatisfied, Next, NextOfModel;
  } Now{0, 0, ModelUnsatisfied, 0};
  llvm::SmallVector<State> Guesses;
  auto Unmet = [&](size_t &Next, size_t End) -> const Clause * {
    for (; Next < End; ++Next)
      if (llvm::none_of(Clauses[Unsatisfied[Next]],
                        [&](Literal L) { return Holds.test(L); }))
        return &Clauses[Unsatisfied[Next]];
    return nullptr;
  };
  for (unsigned Conflicts = 0; Conflicts < MostConflicts;) {
    if (!propagate()) {
      if (Guesses.empty())
        return false;
      Now = Guesses.pop_back_val();
      Literal Wrong = Trail[Now.Trail];
      undo(Now.Trail);
      Unsatisfied.resize(Now.Unsatisfied);
      assign(Wrong ^ 1);
      ++Conflicts;
      continue;
    }
    const Clause *Open = Unmet(Now.Next, Unsatisfied.size());
    if (!Open && !(Open = Unmet(Now.NextOfModel, ModelUnsatisfied)))
      return true;
    Guesses.push_back(
        {Trail.size(), Unsatisfied.size(), Now.Next, Now.NextOfModel});
    // What worked last time is likely to work again.
    auto Rank = [&](Literal L) {
      return Holds.test(L ^ 1) ? 2 : !(L < Found.size() && Found.test(L));
    };
    assign(*llvm::min_element(
        *Open, [&](Literal A, Literal B) { return Rank(A) < Rank(B); }));
  }
  return std::nullopt;
}

std::optional<bool> Propagator::ask(const Formula &F,
                                    llvm::ArrayRef<Solver::Setting> Fixed) {
  size_t ModelClauses = Clauses.size(), ModelUnsatisfied = Unsatisfied.size();
  UsedAuxiliaries = 0;
  for (auto [Name, Value] : Fixed)
    if (Thresholds &Of = feature(Name);
        !assign(atLeast(Of, Value)) || !assign(above(Of, Value) ^ 1))
      return false;
  require(F, true, False);
  for (uint32_t Index = ModelClauses; Index < Clauses.size(); ++Index)
    if (!examine(Index))
      return false;
  if (std::optional<bool> Answer = search(ModelUnsatisfied); Answer != true)
    return Answer;

  for (const Opaque &Each : Opaques) {
    auto ValueOf = [&](llvm::StringRef Name) {
      return Formula::number(value(Name, Holds));
    };
    if (Holds.test(Each.Auxiliary) && !Each.Holds.substitute(ValueOf).isTrue())
      return std::nullopt;
  }
  Found = Holds;
  FoundNumbers.clear();
  for (auto [Of, Bound] : Asked)
    FoundNumbers[Of->Name.str()] = value(Of->Name, Holds);
  return true;
}

std::optional<bool> Propagator::check(const Formula &F,
                                      llvm::ArrayRef<Solver::Setting> Fixed) {
  if (Contradictory)
    return false;
  size_t TrailSize = Trail.size(), ModelUnsatisfied = Unsatisfied.size(),
         ModelClauses = Clauses.size(), ModelOpaques = Opaques.size();
  std::optional<bool> Answer = ask(F, Fixed);

  undo(TrailSize);
  Unsatisfied.resize(ModelUnsatisfied);
  Opaques.resize(ModelOpaques);
  for (; Clauses.size() > ModelClauses; Clauses.pop_back())
    for (Literal L : Clauses.back())
      Occurrences[L].pop_back();
  for (auto [Of, Bound] : std::exchange(Asked, {}))
    Of->AtLeast.erase(Bound);
  Parts.clear();
  return Answer;
}

int64_t Propagator::value(llvm::StringRef Name,
                          const llvm::BitVector &In) const {
  auto It = Features.find(Name);
  if (It == Features.end())
    return Model.lookup(Name).Low;
  for (auto [Bound, L] : llvm::reverse(It->second.AtLeast))
    if (L < In.size() && In.test(L))
      return Bound;
  return It->second.Low;
}

class Propagator::Solution : public Solver::Sample {
public:
  explicit Solution(const Propagator &From)
      : From(From), Found(From.Found), Numbers(From.FoundNumbers) {}

  int64_t value(llvm::StringRef Name) const override {
    auto It = Numbers.find(Name);
    return It == Numbers.end() ? From.value(Name, Found) : It->second;
  }

private:
  const Propagator &From;
  llvm::BitVector Found;
  Configuration Numbers;
};

std::shared_ptr<const Solver::Sample> Propagator::sample() const {
  return std::make_shared<Solution>(*this);
}

} // namespace reconfigure
