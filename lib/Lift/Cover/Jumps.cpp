//===- Jumps.cpp - Labels, and the jumps to them --------------------------===//
//
// Whether a jump is allowed depends on declarations that lie between it and its
// label, which are nodes of their own:
//
//     goto out;
//     #ifdef A
//     char line[n];      // an error at the goto, when A
//     #endif
//     out:;
//
// So the walk works the condition out. It is a suspicion until a parse has
// shown that Clang blames the jump too.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"

namespace reconfigure {

void Coverer::labels(const Node &N, Cond When) {
  if (N.Kind == NodeKind::Broken)
    return;
  for (const Part &P : N.Parts) {
    if (P.Does == Role::LocalLabel)
      Labels.push_back({text(P.Token), When});
    if (P.Does != Role::Label && P.Does != Role::Target)
      continue;
    auto Local = llvm::find_if(llvm::reverse(Labels), [&](const Label &Each) {
      return Each.Name == text(P.Token) && Each.Declared.meets(When);
    });
    Label &Found =
        Local != Labels.rend() ? *Local : FunctionLabels[text(P.Token)];
    JumpEnd End{position(N), When, Protected};
    if (P.Does == Role::Label) {
      if (Found.Defined.meets(When))
        Current->Left.Goals.push_back({P.Token, Found.Defined & When});
      Found.Defined |= When;
      Found.Definitions.push_back(std::move(End));
      continue;
    }
    Found.Uses.push_back({P.Token, When});
    if (N.Kind != NodeKind::Jump)
      Found.AddressTaken |= When;
    if (!N.isExpression())
      (N.Kind == NodeKind::Jump ? Found.Gotos : Found.AsmGotos)
          .push_back(std::move(End));
  }
}

void Coverer::checkJump(const JumpEnd &From, const JumpEnd &To, TokenId Blamed,
                        bool Indirect) {
  auto Outside = [](const ProtectedScope &Scope, const JumpEnd &End) {
    Cond When = Scope.When;
    for (const ProtectedScope &Other : End.Inside)
      if (Other.At == Scope.At)
        When -= Other.When;
    return When;
  };
  Cond Crosses;
  for (const ProtectedScope &Scope : To.Inside)
    Crosses |= Outside(Scope, From);
  for (const ProtectedScope &Scope : From.Inside)
    if (Indirect && Scope.HasCleanup)
      Crosses |= Outside(Scope, To);
  // Clang looks at jumps when their function ends.
  if (Cond Bad = Crosses & From.When & To.When; !Bad.isNever())
    Current->Left.Suspicions.push_back(
        {Current->Summary->Root->End - 1, Bad, Blamed});
}

void Coverer::closeLabel(const Label &Ended, TokenId End) {
  // Clang blames the first use.
  Cond Blamed = Ended.Defined;
  for (const Occurrence &Use : Ended.Uses) {
    if (Cond Missing = Use.When - Blamed; !Missing.isNever())
      Current->Left.Suspicions.push_back({End, Missing, Use.At});
    Blamed |= Use.When;
  }
  for (const JumpEnd &To : Ended.Definitions) {
    for (const JumpEnd &From : Ended.Gotos)
      checkJump(From, To, From.At);
    for (const JumpEnd &From : Ended.AsmGotos)
      checkJump(From, To, From.At, /*Indirect=*/true);
    if (To.When.meets(Ended.AddressTaken))
      IndirectTargets.push_back(
          {To.At, To.When & Ended.AddressTaken, To.Inside});
  }
}

void Coverer::closeFunction(TokenId End) {
  for (const auto &Each : FunctionLabels.takeVector())
    closeLabel(Each.second, End);
  // Without any target, Clang blames the first `goto *`.
  Cond Blamed;
  for (const JumpEnd &To : IndirectTargets)
    Blamed |= To.When;
  for (const JumpEnd &From : IndirectGotos) {
    if (Cond Nowhere = From.When - Blamed; !Nowhere.isNever())
      Current->Left.Suspicions.push_back({End, Nowhere, From.At});
    Blamed |= From.When;
    for (const JumpEnd &To : IndirectTargets)
      checkJump(From, To, From.At, /*Indirect=*/true);
  }
  IndirectGotos.clear();
  IndirectTargets.clear();
}

} // namespace reconfigure
