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
    Keepers.emplace_back();
  }
  uint32_t Index = Unused.back();
  Unused.pop_back();
  size_t Size = Literals.size();
  for (auto [At, L] : llvm::enumerate(Literals))
    Occurrences[L].push_back({Index,
                              Size > 3 ? False : Literals[(At + 1) % Size],
                              Size == 3 ? Literals[(At + 2) % Size] : False});
  Keepers[Index] = {Literals.front(), 0};
  Clauses[Index] = std::move(Literals);
  if (Transient)
    Transients.push_back(Index);
  return Index;
}

void Sat::add(Clause Literals) {
  auto Settled = [&](Literal L) { return Holds[L] && !Variables[L / 2].Level; };
  if (llvm::any_of(Literals, Settled))
    return;
  llvm::erase_if(Literals, [&](Literal L) { return Settled(L ^ 1); });
  llvm::sort(Literals);
  Literals.erase(llvm::unique(Literals), Literals.end());
  if (Literals.size() < 2) {
    backtrack(0);
    Contradictory |= Literals.empty();
    if (!Literals.empty())
      assign(Literals[0], NoClause);
    return;
  }
  bool Transient = llvm::any_of(
      Literals, [&](Literal L) { return Variables[L / 2].Transient; });
  uint32_t Index = store(std::move(Literals), Transient);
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
  for (Literal L : Touched)
    llvm::erase_if(Occurrences[L],
                   [&](Occurrence In) { return Clauses[In.Index].empty(); });
  llvm::append_range(Unused, std::exchange(Transients, {}));
  for (Literal L : UsedTransients)
    Holds[L] = Holds[L ^ 1] = false;
  llvm::append_range(FreeTransients, std::exchange(UsedTransients, {}));
  llvm::erase_if(Trail, [&](Literal L) { return !Holds[L]; });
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
}

std::pair<unsigned, Sat::Literal> Sat::examine(uint32_t Index, bool JustUnits) {
  Keeper &Own = Keepers[Index];
  if (Thorough ? Holds[Own.Which] : isTrue(Own.Which))
    return {0, True};
  llvm::ArrayRef<Literal> Literals = Clauses[Index];
  unsigned Open = 0;
  bool Kept = false;
  Literal Best = False;
  for (uint32_t Left = Literals.size(), At = Own.At; Left--;
       At = At + 1 == Literals.size() ? 0 : At + 1) {
    Literal L = Literals[At];
    if (Holds[L ^ 1])
      continue;
    if (Holds[L] || (!Kept && (JustUnits || wasTrue(L)))) {
      Own = {L, At};
      Kept = true;
    }
    if (Holds[L] || (Kept && (Open || !Thorough)))
      return {0, True};
    // To turn something off seldom calls for more.
    if (!Open++ || (Best & 1) > (L & 1))
      Best = L;
  }
  return {Open, Best};
}

uint32_t Sat::propagate() {
  for (; Propagated < Trail.size(); ++Propagated) {
    bool Changed = !wasTrue(Trail[Propagated]);
    if (!Changed && !Thorough)
      continue;
    for (auto [Index, First, Second] : Occurrences[Trail[Propagated] ^ 1]) {
      if (First != False) {
        if (Holds[First] || Holds[Second])
          continue;
        if (Holds[First ^ 1])
          std::swap(First, Second);
        if (Holds[First ^ 1])
          return Index;
        if (!Holds[Second ^ 1]) {
          if (Changed && !wasTrue(First) && !wasTrue(Second))
            Pending.push_back(Index);
        } else if (Thorough || !wasTrue(First)) {
          assign(First, Index);
        }
        continue;
      }
      auto [Open, L] = examine(Index, /*JustUnits=*/!Changed);
      if (L == False)
        return Index;
      if (Open == 1)
        assign(L, Index);
      else if (Open)
        Pending.push_back(Index);
    }
  }
  return NoClause;
}

/// Resolves up to the first unique implication point, and jumps back.
void Sat::learn(uint32_t Conflict) {
  uint32_t Highest = 0;
  for (Literal L : Clauses[Conflict])
    Highest = std::max(Highest, Variables[L / 2].Level);
  backtrack(Highest);
  if ((Contradictory = !Highest))
    return;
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

std::optional<bool> Sat::solve(llvm::ArrayRef<Literal> Assumed,
                               llvm::ArrayRef<Literal> Wished) {
  // Z3 searches better, and is slow to start only on a large model.
  constexpr size_t LargeModel = 20'000;
  const unsigned MostConflicts =
      Clauses.size() - Transients.size() - Unused.size() < LargeModel ? 100
                                                                      : 5000;
  constexpr unsigned QuickConflicts = 24;
  Thorough = false;
  backtrack(std::ranges::mismatch(Assumed, Assumptions).in1 - Assumed.begin());
  Assumptions.assign(Assumed.begin(), Assumed.end());
  size_t Granted = 0, Met = 0;
  // Where the search stood before each decision above the level Scanned.
  struct Progress {
    size_t Granted, Met, Pending, Transients;
  };
  std::vector<Progress> Before;
  size_t Scanned = 0;
  auto Rescan = [&] {
    Granted = Met = Propagated = 0;
    Pending = Unmet;
    Scanned = Levels.size();
    Before.clear();
  };
  auto Resume = [&] {
    if (Contradictory || Levels.size() < Scanned)
      return Rescan();
    Progress At = Before[Levels.size() - Scanned];
    Before.resize(Levels.size() - Scanned);
    Granted = At.Granted;
    Met = At.Met;
    Pending.resize(At.Pending);
    // What was learned since may have lost its literals earlier.
    llvm::append_range(Pending, llvm::drop_begin(Transients, At.Transients));
    Propagated = Trail.size() - 1;
  };
  auto Decide = [&](Literal L) {
    Before.push_back(
        {Granted - !!Granted, Met - !!Met, Pending.size(), Transients.size()});
    Levels.push_back(Trail.size());
    if (!Holds[L])
      assign(L, NoClause);
  };
  Rescan();
  for (unsigned Conflicts = 0; !Contradictory && Conflicts < MostConflicts;) {
    uint32_t Conflict = propagate();
    if (Conflict != NoClause) {
      // Nothing is decided on top of it.
    } else if (Levels.size() < Assumed.size()) {
      if (Holds[Assumed[Levels.size()] ^ 1])
        return false;
      Decide(Assumed[Levels.size()]);
    } else if (Granted < Wished.size()) {
      if (Literal Wish = Wished[Granted++]; isOpen(Wish))
        Decide(Wish);
    } else if (Met < Pending.size()) {
      uint32_t Index = Pending[Met++];
      if (auto [Open, L] = examine(Index); L == False)
        Conflict = Index;
      else if (Open == 1)
        assign(L, Index);
      else if (Open)
        Decide(L);
    } else {
      for (Literal L : Trail)
        Last[L / 2] = (L & 1) && !Variables[L / 2].Transient;
      Unmet.clear();
      return true;
    }
    if (Conflict != NoClause) {
      learn(Conflict);
      if (++Conflicts == QuickConflicts) {
        Thorough = true;
        backtrack(0);
        Rescan();
      } else {
        Resume();
      }
    }
  }
  if (!Contradictory)
    return std::nullopt;
  return false;
}

} // namespace reconfigure
