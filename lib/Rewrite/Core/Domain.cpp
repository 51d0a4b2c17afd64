//===- Domain.cpp - The configurations that the output is for -------------===//

#include "Core/Domain.h"
#include "Core/Trace.h"

namespace reconfigure::rewriting {

bool Domain::ask(Cond C) {
  if (!Valid.possible(C & Supported))
    return false;
  LastPossible = C;
  return true;
}

void Domain::partition(llvm::SmallVectorImpl<Cond> &Parts, Cond By,
                       size_t Limit) {
  for (size_t I = 0, Count = Parts.size(); I < Count && Count <= Limit; ++I)
    if (divides(By, Parts[I])) {
      Parts.push_back(Parts[I] - By);
      Parts[I] &= By;
    }
}

Result<bool> Domain::decide(Cond C, Cond Within) {
  if (covers(C, Within))
    return true;
  if (possible(C & Within))
    return Failure::split(C);
  return false;
}

Result<const Node *> Domain::pick(llvm::ArrayRef<Node *> From, Cond Within) {
  const Node *Found = nullptr;
  for (const Node *N : From) {
    if (From.size() > 1 && !possible(N->When & Within))
      continue;
    if (Found)
      return Failure::split(Found->When);
    Found = N;
  }
  return Found;
}

void Domain::giveUp(TokenId At, Cond When, llvm::StringRef Why) {
  constexpr uint64_t LongestShown = 24;
  if (!Valid.possible(When & Supported))
    return;
  Formula Shown = logic().toFormula(When.given(Supported));
  Place Where = S.place(At);
  TRACE_SPLIT(S, At, "gives up " << Shown.str() << ": " << Why);
  size_t Index = 0;
  while (Index < Caveats.size() &&
         (Caveats[Index].Where != Where || Reasons[Index] != Why))
    ++Index;
  bool First = Index == Caveats.size();
  if (First) {
    Caveats.push_back({Where});
    Reasons.push_back(Why.str());
  }
  Caveats[Index].Message =
      "not lifted " +
      (First && Shown.size() <= LongestShown ? "when " + Shown.str()
                                             : "in some configurations") +
      ": " + Why.str();
  GivenUp |= When & Supported;
  Supported -= When;
  LastPossible = Cond::never();
  ++Revision;
}

} // namespace reconfigure::rewriting
