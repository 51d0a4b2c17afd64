//===- Survey.cpp - Parses that only look for warnings --------------------===//
//
// The parses that complete the tree can leave warnings unseen. Some regions
// were parsed only beside an error, which silences many. And a warning can need
// other code to be absent:
//
//     int n;
//     #ifdef A
//     n = 1;
//     #endif
//     #ifdef B
//     return n;          // uninitialized when B && !A
//     #endif
//
// So each region is parsed once more where it must be, and once with as little
// else of its function as can be. Such a parse holds only those functions, and
// costs a fraction of one of the original source.
//
//===----------------------------------------------------------------------===//

#include "Lifter.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {

void Lifter::noteWarnings(const Parse &From) {
  for (uint32_t Number : From.Warnings)
    Warnings[Number].push_back(Points.size() - 1);
  llvm::BitVector &Tokens = Examined.emplace_back();
  if (!Options.Warnings || From.FirstError != NoToken)
    return;
  Tokens.resize(S.Tokens.size());
  for (const auto &[At, T] : llvm::enumerate(From.Source.Tokens))
    if (!From.Source.Background[At])
      Tokens.set(T);
}

bool Lifter::examined(size_t Index, const Node &Root) const {
  return !Examined[Index].empty() && Root.When.holds(Points[Index]) &&
         Examined[Index].find_first_in(Root.Begin, Root.End) >= 0;
}

void Lifter::survey() {
  llvm::TimeTraceScope Scope("Survey");
  constexpr unsigned MostParses = 32;
  Cond ErrorFree = Care - Out.Broken - Out.Uncovered;
  // Those that enter a region come first.
  std::vector<Occurrence> Goals, Lean;
  llvm::DenseMap<uintptr_t, Point> Least;
  for (const Item *Each : Out.Tree.Items) {
    const Node &Root = *Each->Root;
    if (S.Tokens[Root.Begin].System)
      continue;
    llvm::SmallVector<const Point *> Seen;
    for (size_t Index = 0; Index < Points.size(); ++Index)
      if (examined(Index, Root))
        Seen.push_back(&Points[Index]);
    auto Add = [&](std::vector<Occurrence> &To, Cond When) {
      if (llvm::none_of(Seen,
                        [&](const Point *At) { return When.holds(*At); }) &&
          Valid.possible(When & ErrorFree))
        To.push_back({Root.Begin, When});
    };
    llvm::SmallVector<Cond> Regions = R.conditions(Root.Begin, Root.End);
    for (Cond Region : Regions) {
      Cond Entered = Region & Root.When;
      Add(Goals, Entered);
      if (Root.Kind != NodeKind::Function || Regions.size() == 1 ||
          !Valid.possible(Entered & ErrorFree))
        continue;
      auto [It, New] = Least.try_emplace(Entered.key());
      if (New)
        It->second = Valid.witness(Entered & ErrorFree);
      Add(Lean, Root.When & R.sameTokens(Root.Begin, Root.End, It->second));
    }
  }
  size_t Entering = Goals.size();
  llvm::append_range(Goals, Lean);

  // The lean parses together may read the unit about twice.
  constexpr size_t LeastTokens = 50'000;
  size_t Allowed = LeastTokens + 2 * S.Tokens.size(), Read = 0;
  for (unsigned Parses = 0;
       !Goals.empty() && !Valid.logic().exhausted() && !overBudget();
       ++Parses) {
    if (!Entering && (Parses >= MostParses || Read > Allowed))
      break;
    std::vector<Cond> Conditions;
    llvm::DenseSet<uintptr_t> Listed;
    for (const Occurrence &Goal : Goals)
      if (Listed.insert(Goal.When.key()).second)
        Conditions.push_back(Goal.When);
    Point At = Valid.pack(Conditions, ErrorFree & Goals[0].When, Valid.lowest(),
                          Relevant);
    auto Met = [&](const Occurrence &Goal) { return Goal.When.holds(At); };
    std::vector<TokenId> Wanted;
    for (const Occurrence &Goal : llvm::make_filter_range(Goals, Met))
      Wanted.push_back(Goal.At);
    llvm::sort(Wanted);
    Entering -= llvm::count_if(llvm::ArrayRef(Goals).take_front(Entering), Met);
    llvm::erase_if(Goals, Met);

    Projection Source = project(R, Valid.logic(), At, &Out.Tree, Wanted);
    Read += Source.Tokens.size();
    Points.push_back(std::move(At));
    ++Out.Parses;
    noteWarnings(*parse(Clang, R, Out.Tree.Types, Diagnostics,
                        std::move(Source),
                        {.Warnings = true, .OnlyDiagnostics = true}));
  }
}

} // namespace reconfigure
