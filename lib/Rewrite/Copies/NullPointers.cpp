#include "Copies/NullPointers.h"

namespace reconfigure::rewriting {

Cond whenNull(const Slot &From) {
  Cond When;
  for (const Node *N : From.Nodes) {
    if (N->Kind == NodeKind::Single || N->Kind == NodeKind::Paren ||
        N->Kind == NodeKind::Cast)
      When |= N->When & whenNull(*N->lastSlot());
    else if (N->Kind == NodeKind::Literal)
      When |= N->When & N->Constant.Known & N->Constant.Bits.equals(Integer(0));
    for (auto [What, Has] : N->Facts)
      if (What && What->has(Fact::NullPointer))
        When |= N->When & Has;
  }
  return When;
}

bool isNullPointer(const UnitIndex &Index, Domain &Configs, Word Name) {
  const Global &G = Index.Tree.Globals.find(Name)->second;
  for (auto [What, When] : G.Facts)
    if (What->Is != Fact::Object || What->Ty->Is != Type::Pointer ||
        !What->Ty->isLaidOutAs(*G.Facts[0].Value->Ty) ||
        What->Ty->Const != G.Facts[0].Value->Ty->Const ||
        !What->has(Fact::External) ||
        What->has(Fact::Weak | Fact::PerThread | Fact::Labelled | Fact::Alias))
      return false;
  auto Declares = [&](const Node *Head) {
    return Index.S.Tokens[Head->token(Role::Declared)].Text == Name;
  };
  for (const Item *Each : Index.declarers(Name)) {
    if (Index.isIncluded(*Each))
      return false;
    if (Each->Root->Kind != NodeKind::Declaration)
      continue;
    for (const Node *N : Each->Root->slot(0)->Nodes)
      if (N->Kind == NodeKind::Initialized &&
          llvm::any_of(N->slot(0)->Nodes, Declares) &&
          !Configs.covers(whenNull(*N->slot(1)), N->When & Each->Root->When))
        return false;
  }
  return true;
}

} // namespace reconfigure::rewriting
