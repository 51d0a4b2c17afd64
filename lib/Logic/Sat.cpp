//===- Sat.cpp - Clause learning, from the last solution ------------------===//

#include "Sat.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/STLExtras.h"

namespace reconfigure {

Sat::Sat() { assign(addVariable(/*Initial=*/true), NoClause); }

Sat::Literal Sat::addVariable(bool Initial) {
  Variables.emplace_back();
  Last.push_back(Initial);
  Holds.resize(2 * Variables.size());
  Watches.resize(Holds.size());
  Occurrences.resize(Holds.size());
  return Holds.size() - 1;
}

Sat::Literal Sat::addTransient() {
  if (FreeTransients.empty())
    FreeTransients.push_back(addVariable());
  Literal L = UsedTransients.emplace_back(FreeTransients.back());
  FreeTransients.pop_back();
  Variables[L / 2].Transient = true;
  return L;
}

uint32_t Sat::store(Clause Literals, bool Transient) {
  if (Unused.empty()) {
    Unused.push_back(Clauses.size());
    Clauses.emplace_back();
  }
  uint32_t Index = Unused.back();
  Unused.pop_back();
  Watches[Literals[0]].push_back({Index, Literals[1]});
  Watches[Literals[1]].push_back({Index, Literals[0]});
  Clauses[Index] = std::move(Literals);
  if (Transient)
    Transients.push_back(Index);
  return Index;
}

// A clause may come while literals of it are false. Then its consequence is
// missed until its other watch fails too, which is still a conflict.
void Sat::add(Clause Literals) {
  auto Settled = [&](Literal L) { return Holds[L] && !Variables[L / 2].Level; };
  if (llvm::any_of(Literals, Settled))
    return;
  llvm::erase_if(Literals, [&](Literal L) { return Settled(L ^ 1); });
  llvm::sort(Literals);
  Literals.erase(llvm::unique(Literals), Literals.end());
  if (llvm::all_of(Literals, [&](Literal L) { return Holds[L ^ 1]; }) ||
      Literals.size() == 1)
    backtrack(0);
  if (Literals.size() < 2) {
    Contradictory |= Literals.empty();
    if (!Literals.empty())
      assign(Literals[0], NoClause);
    return;
  }
  auto Lasts = [&](Literal L) {
    return Holds[L ^ 1] ? Variables[L / 2].Level : ~0U;
  };
  std::partial_sort(Literals.begin(), Literals.begin() + 2, Literals.end(),
                    [&](Literal A, Literal B) { return Lasts(A) > Lasts(B); });
  bool Transient = llvm::any_of(
      Literals, [&](Literal L) { return Variables[L / 2].Transient; });
  uint32_t Index = store(std::move(Literals), Transient);
  for (Literal L : Clauses[Index])
    Occurrences[L].push_back(Index);
  if (llvm::none_of(Clauses[Index], [&](Literal L) { return wasTrue(L); }))
    Unmet.push_back(Index);
}

void Sat::forget() {
  backtrack(0);
  llvm::DenseSet<Literal> Touched;
  for (uint32_t Index : Transients) {
    Touched.insert(Clauses[Index].begin(), Clauses[Index].end());
    Clauses[Index].clear();
  }
  for (Literal L : Touched) {
    llvm::erase_if(Watches[L],
                   [&](Watch W) { return Clauses[W.Index].empty(); });
    llvm::erase_if(Occurrences[L],
                   [&](uint32_t Index) { return Clauses[Index].empty(); });
  }
  llvm::append_range(Unused, std::exchange(Transients, {}));
  for (Literal L : UsedTransients)
    Holds[L] = Holds[L ^ 1] = false;
  llvm::append_range(FreeTransients, std::exchange(UsedTransients, {}));
  llvm::erase_if(Trail, [&](Literal L) { return !Holds[L]; });
  Propagated = 0;
}

void Sat::assign(Literal L, uint32_t Reason) {
  Holds[L] = true;
  Variables[L / 2].Level = Levels.size();
  Variables[L / 2].Reason = Reason;
  Trail.push_back(L);
}

void Sat::backtrack(size_t Level) {
  if (Level >= Levels.size())
    return;
  for (; Trail.size() > Levels[Level]; Trail.pop_back())
    Holds[Trail.back()] = false;
  Levels.resize(Level);
  Propagated = std::min(Propagated, Trail.size());
}

uint32_t Sat::propagate() {
  for (; Propagated < Trail.size(); ++Propagated) {
    Literal Lost = Trail[Propagated] ^ 1;
    std::vector<Watch> &List = Watches[Lost];
    for (size_t I = 0; I < List.size();) {
      Watch &W = List[I++];
      if (Holds[W.Blocker])
        continue;
      Clause &C = Clauses[W.Index];
      if (C[0] == Lost)
        std::swap(C[0], C[1]);
      if (Holds[W.Blocker = C[0]])
        continue;
      auto *Other = std::find_if(C.begin() + 2, C.end(),
                                 [&](Literal L) { return !Holds[L ^ 1]; });
      if (Other != C.end()) {
        std::swap(C[1], *Other);
        Watches[C[1]].push_back(W);
        List[--I] = List.back();
        List.pop_back();
      } else if (Holds[C[0] ^ 1]) {
        return W.Index;
      } else {
        assign(C[0], W.Index);
      }
    }
  }
  return NoClause;
}

/// Resolves up to the first unique implication point, and jumps back.
void Sat::learn(uint32_t Conflict) {
  Clause Learned{False};
  Literal Pivot = False;
  for (size_t Open = 0, Next = Trail.size();;) {
    for (Literal L : Clauses[Conflict]) {
      Variable &V = Variables[L / 2];
      if (L == Pivot || !V.Level || std::exchange(V.Seen, true))
        continue;
      if (V.Level == Levels.size())
        ++Open;
      else
        Learned.push_back(L);
    }
    do
      Pivot = Trail[--Next];
    while (!std::exchange(Variables[Pivot / 2].Seen, false) ||
           Variables[Pivot / 2].Level != Levels.size());
    if (!--Open)
      break;
    Conflict = Variables[Pivot / 2].Reason;
  }
  Learned[0] = Pivot ^ 1;
  for (Literal &L : llvm::drop_begin(Learned)) {
    Variables[L / 2].Seen = false;
    if (Variables[L / 2].Level > Variables[Learned[1] / 2].Level)
      std::swap(L, Learned[1]);
  }
  bool Unit = Learned.size() == 1;
  backtrack(Unit ? 0 : Variables[Learned[1] / 2].Level);
  assign(Pivot ^ 1, Unit ? NoClause : store(Learned, /*Transient=*/true));
}

Sat::Literal Sat::repair() {
  auto Remedy = [&](uint32_t Index) {
    Literal Best = False;
    for (Literal L : Clauses[Index]) {
      if (isTrue(L))
        return False;
      // To turn something off seldom calls for more.
      if (isOpen(L) && (Best == False || (Best & 1) > (L & 1)))
        Best = L;
    }
    return Best;
  };
  for (; Repaired < Trail.size(); ++Repaired)
    if (!wasTrue(Trail[Repaired]))
      for (uint32_t Index : Occurrences[Trail[Repaired] ^ 1])
        if (Literal L = Remedy(Index))
          return L;
  for (; Met < Unmet.size(); ++Met)
    if (Literal L = Remedy(Unmet[Met]))
      return L;
  return False;
}

std::optional<bool> Sat::solve(llvm::ArrayRef<Literal> Assumed,
                               llvm::ArrayRef<Literal> Wished) {
  constexpr unsigned MostConflicts = 2000;
  backtrack(std::ranges::mismatch(Assumed, Assumptions).in1 - Assumed.begin());
  Assumptions.assign(Assumed.begin(), Assumed.end());
  size_t Granted = Repaired = Met = 0;
  for (unsigned Conflicts = 0; !Contradictory;) {
    if (uint32_t Conflict = propagate(); Conflict != NoClause) {
      if ((Contradictory = Levels.empty()))
        break;
      learn(Conflict);
      if (++Conflicts == MostConflicts) {
        backtrack(0);
        return std::nullopt;
      }
      Granted = Repaired = Met = 0;
      continue;
    }
    Literal Next = False;
    if (Levels.size() < Assumed.size()) {
      if (Next = Assumed[Levels.size()]; Holds[Next ^ 1])
        return false;
    } else {
      while (Granted < Wished.size() && !isOpen(Wished[Granted]))
        ++Granted;
      Next = Granted < Wished.size() ? Wished[Granted] : repair();
    }
    if (Next == False) {
      for (Literal L : Trail)
        Last[L / 2] = (L & 1) && !Variables[L / 2].Transient;
      Unmet.clear();
      return true;
    }
    Levels.push_back(Trail.size());
    if (!Holds[Next])
      assign(Next, NoClause);
  }
  return false;
}

} // namespace reconfigure
