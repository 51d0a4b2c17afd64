//===- Propagator.cpp - Unit propagation, with a few guesses --------------===//

#include "Propagator.h"
#include "llvm/ADT/STLExtras.h"

namespace reconfigure {

Propagator::Propagator(const FeatureModel &Model) : Model(Model) {
  for (const Constraint &C : Model.Constraints)
    require(C.Condition, true, NoLiteral);
  for (uint32_t Index = 0; Index < Clauses.size(); ++Index)
    Contradictory |= !examine(Index);
  Contradictory |= !propagate();
  Helpers.clear();
  Parts.clear();
}

Propagator::Literal Propagator::fresh() {
  Holds.resize(Holds.size() + 2);
  Containing.resize(Holds.size());
  return Holds.size() - 1;
}

Propagator::Literal Propagator::named(llvm::StringRef Name) {
  auto [It, New] = Names.try_emplace(Name, NoLiteral);
  if (New && Model.lookup(Name).Boolean)
    It->second = fresh();
  return It->second;
}

/// A literal that can hold only where the truth of \p F is \p Value.
Propagator::Literal Propagator::implying(const Formula &F, bool Value) {
  if (F.kind() == Formula::Not)
    return implying(F.operands()[0], !Value);
  if (Literal L = F.kind() == Formula::Name ? named(F.name()) : NoLiteral;
      L != NoLiteral)
    return L ^ !Value;
  if (auto It = Parts.find({F.identity(), Value}); It != Parts.end())
    return It->second;
  if (UsedHelpers == Helpers.size())
    Helpers.push_back(fresh());
  Literal Helper = Helpers[UsedHelpers++];
  require(F, Value, Helper ^ 1);
  return Parts[{F.identity(), Value}] = Helper;
}

void Propagator::require(const Formula &F, bool Value, Literal Unless) {
  Clause Literals;
  if (Unless != NoLiteral)
    Literals.push_back(Unless);
  switch (F.kind()) {
  case Formula::Number:
    return F.isTrue() == Value ? void() : add(Literals);
  case Formula::Not:
    return require(F.operands()[0], !Value, Unless);
  case Formula::And:
  case Formula::Or:
    for (const Formula &Operand : F.operands()) {
      Literals.push_back(implying(Operand, Value));
      if ((F.kind() == Formula::And) == Value) {
        add(Literals);
        Literals.pop_back();
      }
    }
    return (F.kind() == Formula::And) == Value ? void() : add(Literals);
  default:
    if (F.kind() != Formula::Name || named(F.name()) == NoLiteral) {
      Loose = true;
      return;
    }
    Literals.push_back(implying(F, Value));
    return add(Literals);
  }
}

void Propagator::add(Clause Literals) {
  for (Literal L : Literals)
    Containing[L].push_back(Clauses.size());
  Clauses.push_back(std::move(Literals));
}

bool Propagator::assign(Literal L) {
  if (!Holds[L] && !Holds[L ^ 1]) {
    Holds[L] = true;
    Trail.push_back(L);
  }
  return Holds[L];
}

/// False if the clause cannot hold any more.
bool Propagator::examine(uint32_t Index) {
  unsigned Open = 0;
  Literal Last = NoLiteral;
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
    Wanting.push_back(Index);
  return Open > 1 || (Open && assign(Last));
}

bool Propagator::propagate() {
  while (Propagated < Trail.size())
    for (uint32_t Index : Containing[Trail[Propagated++] ^ 1])
      if (!examine(Index))
        return false;
  return true;
}

void Propagator::undo(size_t TrailSize) {
  for (; Trail.size() > TrailSize; Trail.pop_back())
    Holds[Trail.back()] = false;
  Propagated = TrailSize;
}

std::optional<bool> Propagator::search() {
  constexpr unsigned MostConflicts = 64;
  struct Guess {
    size_t Trail, Wanting, Next;
  };
  llvm::SmallVector<Guess> Guesses;
  size_t Next = 0;
  for (unsigned Conflicts = 0; Conflicts < MostConflicts;) {
    if (!propagate()) {
      if (Guesses.empty())
        return false;
      Guess Last = Guesses.pop_back_val();
      Literal Wrong = Trail[Last.Trail];
      undo(Last.Trail);
      Wanting.resize(Last.Wanting);
      Next = Last.Next;
      assign(Wrong ^ 1);
      ++Conflicts;
      continue;
    }
    while (Next < Wanting.size() &&
           llvm::any_of(
               Clauses[Wanting[Next]],
               [&](Literal L) -> bool { return Holds[L]; }))
      ++Next;
    if (Next == Wanting.size())
      return true;
    Guesses.push_back({Trail.size(), Wanting.size(), Next});
    assign(*llvm::find_if(Clauses[Wanting[Next]],
                          [&](Literal L) { return !Holds[L ^ 1]; }));
  }
  return std::nullopt;
}

std::optional<bool> Propagator::check(const Formula &F,
                                      llvm::ArrayRef<Solver::Setting> Fixed,
                                      llvm::BitVector &Found) {
  if (Contradictory)
    return false;
  size_t TrailSize = Trail.size(), Wanted = Wanting.size(),
         ModelClauses = Clauses.size();
  bool WasLoose = Loose;
  std::optional<bool> Answer = ask(F, Fixed);
  if (Answer == true && Loose)
    Answer.reset();
  Found = llvm::BitVector(Holds.size());
  for (Literal L : Trail)
    Found.set(L);

  undo(TrailSize);
  Wanting.resize(Wanted);
  for (; Clauses.size() > ModelClauses; Clauses.pop_back())
    for (Literal L : Clauses.back())
      Containing[L].pop_back();
  Parts.clear();
  Loose = WasLoose;
  return Answer;
}

std::optional<bool> Propagator::ask(const Formula &F,
                                    llvm::ArrayRef<Solver::Setting> Fixed) {
  size_t ModelClauses = Clauses.size();
  UsedHelpers = 0;
  for (auto [Name, Value] : Fixed) {
    Literal L = named(Name);
    Loose |= L == NoLiteral;
    if (L != NoLiteral && (uint64_t(Value) > 1 || !assign(L ^ !Value)))
      return false;
  }
  require(F, true, NoLiteral);
  for (uint32_t Index = ModelClauses; Index < Clauses.size(); ++Index)
    if (!examine(Index))
      return false;
  return search();
}

int64_t Propagator::value(llvm::StringRef Name,
                          const llvm::BitVector &Found) const {
  auto It = Names.find(Name);
  if (It == Names.end() || It->second == NoLiteral)
    return Model.lookup(Name).Low;
  return It->second < Found.size() && Found.test(It->second);
}

} // namespace reconfigure
