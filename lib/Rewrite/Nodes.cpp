//===- Nodes.cpp - From a node to its rule --------------------------------===//
//
// A node without a rule is its tokens, with each name replaced by that of the
// right copy. To add a rule, add its case to node().
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

void Rules::node(const Node &N, Cond Context) {
  if (failed())
    return;
  switch (N.Kind) {
  case NodeKind::Chain:
    return chain(N, Context);
  case NodeKind::Strings:
    return strings(N, Context);
  case NodeKind::Literal:
    return literal(N, Context);
  case NodeKind::Size:
    return size(N, Context);
  case NodeKind::StatementValue:
    token(N.Parts[0].Token);
    if (const Node *Body = pick(N.slot(0)->Nodes, Context))
      block(*Body, Context, /*Valued=*/true);
    return token(N.Parts[2].Token);
  case NodeKind::CompoundLiteral:
    parts(N, Context, 0, 3);
    if (const Fact *What = pickFact(N.Facts, Context)) {
      llvm::SaveAndRestore Unguarded(How.Guarded, {});
      initializer(*N.slot(1), Context, What->Ty);
    }
    return;
  case NodeKind::Single:
    return single(N, Context);
  case NodeKind::List:
    return list(N, Context);
  case NodeKind::FlatList:
    return flatList(N, Context);
  case NodeKind::Record:
  case NodeKind::Enum:
    return definition(N, Context);
  case NodeKind::Block:
    return block(N, Context);
  case NodeKind::If:
    return ifChain(N, Context);
  case NodeKind::Switch:
    return switchStatement(N, Context);
  case NodeKind::Case:
    return caseLabel(N, Context);
  case NodeKind::Cast:
    return cast(N, Context);
  case NodeKind::Expression:
    if (!N.Parts[0].Child &&
        S.spelling(N.Parts[0].Token) == "__builtin_FUNCTION" &&
        inRenamedFunction())
      return write(Fragment::Replacement, N.Parts[0].Token,
                   "((const char *)" + quoted(Words[InFunction.As->Original]) +
                       ")");
    return parts(N, Context);
  case NodeKind::Other:
    if (N.Parts.back().Child)
      return attributed(N, Context);
    return N.token(Role::Target) == NoToken ? parts(N, Context)
                                            : assemblyJump(N, Context);
  case NodeKind::Loop:
    if (N.slot(0)->List == ListKind::Declarators)
      return forLoop(N, Context);
    [[fallthrough]];
  default:
    return parts(N, Context);
  }
}

void Rules::parts(const Node &N, Cond Context, size_t Begin, size_t End) {
  unsigned Index = 0;
  for (size_t I = 0; I < std::min(End, N.Parts.size()) && !failed(); ++I) {
    const Part &P = N.Parts[I];
    if (I >= Begin && P.Child)
      child(N, Index, Context);
    else if (I >= Begin)
      ownToken(N, P, Context);
    Index += P.Child != nullptr;
  }
}

void Rules::child(const Node &Parent, unsigned Index, Cond Context) {
  const Slot &From = *Parent.slot(Index);
  if (From.List != ListKind::None)
    return separated(From, Context);
  if (From.How == Use::None && From.Nodes[0]->Kind >= NodeKind::Block)
    return substatement(From, Context);
  if (From.How == Use::None) {
    if (const Node *Only = pick(From.Nodes, Context))
      node(*Only, Context);
    return;
  }
  // Indexing or calling is done through a pointer, whatever is written.
  llvm::SaveAndRestore Decays(
      How.Decays, From.How == Use::Inherit ? How.Decays
                  : From.How == Use::Place ? Parent.Kind == NodeKind::Subscript
                                           : From.How < Use::Place);
  if (Parent.Kind == NodeKind::FlatList && From.How == Use::Value)
    guardedValue(From, Context, converted(Parent, Index));
  else
    expression(From, Context, converted(Parent, Index));
}

/// A list that has to be the same throughout, such as a call's arguments.
void Rules::separated(const Slot &List, Cond Context) {
  for (const Node *N : List.Nodes)
    if (!failed())
      decide(N->When, Context);
  for (const Node *N : List.Nodes)
    if (!failed() && covers(N->When, Context))
      node(*N, Context);
}

void Rules::ownToken(const Node &N, const Part &P, Cond Context) {
  if (S.Tokens[P.Token].FeatureValue) {
    Logic &L = Valid.logic();
    auto Values = L.value(L.find(S.spelling(P.Token)).value_or(0))
                      .values(Context, Options.MaxVariants);
    if (!Values)
      cannot(P.Token,
             "a constant is needed here, and this feature has too many values");
    else if (const int64_t *Only = pick(*Values, Context))
      write(Fragment::Replacement, P.Token, std::to_string(*Only));
    return;
  }
  switch (P.Does) {
  case Role::Name: {
    if (InRecord && &P >= N.Parts.data() + 2 && !(&P)[-2].Child &&
        S.spelling((&P)[-2].Token).contains("ed_by"))
      return countingMember(P.Token, Context);
    // In an attribute, say, where nothing but a constant will do.
    llvm::SaveAndRestore Constant(How.Constant,
                                  How.Constant || N.Kind != NodeKind::Name);
    return use(P.Token, Context);
  }
  case Role::Tag:
    return tagName(N, P.Token, Context);
  case Role::Member: {
    size_t Index = llvm::count_if(
        N.Parts.take_front(&P - N.Parts.data()),
        [](const Part &Each) { return Each.Does == Role::Member; });
    Cases<llvm::StringRef> Names;
    for (auto [O, When] : N.Covers.within(Context))
      Names.add(memberNames(O->Owners[Index], wordAt(P.Token), When));
    if (const llvm::StringRef *Name = pick(Names, Context))
      named(P.Token, *Name);
    return;
  }
  case Role::Parameter:
    if (N.Kind == NodeKind::Parameter && Depth)
      bind(&newLocal(P.Token, nullptr, Context, S.spelling(P.Token)), Context);
    return token(P.Token);
  case Role::Label:
    return label(P.Token, Context);
  case Role::LocalLabel:
    return declareLocalLabel(P.Token);
  case Role::Target:
    return target(P.Token, Context);
  default:
    if (S.Tokens[P.Token].Kind != TokenKind::String ||
        !aliasTarget(N, P, Context))
      token(P.Token);
  }
}

bool Rules::contains(const Node &N, NodeKind Kind) const {
  return N.Kind == Kind || llvm::any_of(N.Parts, [&](const Part &P) {
           return P.Child &&
                  llvm::any_of(P.Child->Nodes, [&](const Node *Child) {
                    return !Child->When.isNever() && contains(*Child, Kind);
                  });
         });
}

} // namespace reconfigure
