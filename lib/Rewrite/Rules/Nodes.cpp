//===- Nodes.cpp - From a node to its rule --------------------------------===//
//
// A node without a rule is its tokens, with each name replaced by that of the
// right copy. To add a rule, add its case to emitByKind().
//
//===----------------------------------------------------------------------===//

#include "Rules/Nodes.h"
#include "Rules/Assembly.h"
#include "Rules/Attributes.h"
#include "Rules/Declarations.h"
#include "Rules/Expressions.h"
#include "Rules/Functions.h"
#include "Rules/Initializers.h"
#include "Rules/Records.h"
#include "Rules/RunTimeLayout.h"
#include "Rules/Statements.h"

namespace reconfigure::rewriting {

static Status emitRoot(Pass &P, const Item &Each, const Context &Ctx) {
  const Node &N = *Each.Root;
  if (N.Kind == NodeKind::Function)
    return emitFunction(P, Each, Ctx);
  if (N.Kind == NodeKind::Declaration)
    return emitDeclaration(P, N, DeclarationScope::File, Ctx);
  if (N.Kind == NodeKind::Assertion) {
    emitAssertion(P, N, Cond::always(), Ctx);
    return success();
  }
  if (N.Parts.size() > 1)
    return emitFileAssembly(P, N, Ctx);
  return P.Configs.covers(N.When, Cond::always()) ? emitParts(P, N, Ctx)
                                                  : success();
}

void emitItem(Pass &P, const Item &Each) {
  const Node &N = *Each.Root;
  if (!P.Index.isSelected(Each) || P.Index.isIncluded(Each) ||
      !P.Configs.possible(N.When))
    return;
  Status Outcome = P.Split.attempt([&] {
    return emitRoot(P, Each,
                    {.When = N.When, .Function = &P.Log.make<FunctionState>()});
  });
  assert(P.Locals.atFileScope() && "a scope was left open");
  if (!Outcome.ok())
    P.Split.giveUp(Outcome.failure(), N.Begin, N.When);
}

static Status emitByKind(Pass &P, const Node &N, const Context &Ctx) {
  switch (N.Kind) {
  case NodeKind::Chain:
    return emitChain(P, N, Ctx);
  case NodeKind::Strings:
    return emitStrings(P, N, Ctx);
  case NodeKind::Literal:
    return emitLiteral(P, N, Ctx);
  case NodeKind::Size:
    return emitSize(P, N, Ctx);
  case NodeKind::Cast:
    return emitCast(P, N, Ctx);
  case NodeKind::Expression:
    return emitOtherExpression(P, N, Ctx);
  case NodeKind::StatementValue:
    return emitStatementExpression(P, N, Ctx);
  case NodeKind::CompoundLiteral:
    return emitCompoundLiteral(P, N, Ctx);
  case NodeKind::Single:
    return emitGuardedValue(P, N, 0, Ctx);
  case NodeKind::List:
    return emitList(P, N, Ctx);
  case NodeKind::FlatList:
    return emitFlatList(P, N, Ctx);
  case NodeKind::Record:
  case NodeKind::Enum:
    return emitTagDefinition(P, N, Ctx);
  case NodeKind::Block:
    return emitBlock(P, N, Ctx);
  case NodeKind::If:
    return emitIf(P, N, Ctx);
  case NodeKind::Loop:
    return emitLoop(P, N, Ctx);
  case NodeKind::Switch:
    return emitSwitch(P, N, Ctx);
  case NodeKind::Case:
    return emitCase(P, N, Ctx);
  case NodeKind::Other:
    if (N.Parts.back().Child)
      return emitAttributedStatement(P, N, Ctx);
    return N.token(Role::Target) == NoToken ? emitParts(P, N, Ctx)
                                            : emitAsmGoto(P, N, Ctx);
  default:
    return emitParts(P, N, Ctx);
  }
}

Status emitNode(Pass &P, const Node &N, const Context &Ctx) {
  if (!P.Unit.Records.anyRunTime() || !N.isExpression())
    return emitByKind(P, N, Ctx);
  auto Start = P.Out.position();
  if (!TRY(emitByLayout(P, N, Ctx)))
    TRY(emitByKind(P, N, Ctx));
  return limitRead(P, N, Start, Ctx);
}

Status emitOnly(Pass &P, const Slot &From, const Context &Ctx) {
  const Node *Only = TRY(P.Configs.pick(From.Nodes, Ctx.When));
  return Only ? emitNode(P, *Only, Ctx) : success();
}

Status emitOneName(Pass &P, TokenId At, const Cases<llvm::StringRef> &Names,
                   Cond When) {
  if (const llvm::StringRef *Name = TRY(P.Configs.pick(Names, When)))
    P.Out.named(At, *Name);
  return success();
}

/// An integer feature, where C needs a constant.
static Status emitFeatureConstant(Pass &P, TokenId At, Cond When) {
  Logic &L = P.Configs.logic();
  auto Values = L.value(L.find(P.S.spelling(At)).value_or(0))
                    .values(When, P.Options.MaxVariants);
  if (!Values)
    return Failure::unsupported(
        At, "a constant is needed here, and this feature has too many values");
  if (const int64_t *Only = TRY(P.Configs.pick(*Values, When)))
    P.Out.replace(At, llvm::Twine(*Only));
  return success();
}

static Status emitMemberName(Pass &P, const Node &N, size_t Index, Cond When) {
  TokenId At = N.Parts[Index].Token;
  size_t Earlier =
      llvm::count_if(N.Parts.take_front(Index), [](const Part &Each) {
        return Each.Does == Role::Member;
      });
  Cases<llvm::StringRef> Names;
  for (auto [Observed, Has] : N.Covers.within(When))
    Names.add(P.Tags.memberNames(Observed->Owners[Earlier], P.wordAt(At), Has));
  return emitOneName(P, At, Names, When);
}

static Status emitToken(Pass &P, const Node &N, size_t Index,
                        const Context &Ctx) {
  TokenId At = N.Parts[Index].Token;
  if (P.S.Tokens[At].FeatureValue)
    return emitFeatureConstant(P, At, Ctx.When);
  switch (N.Parts[Index].Does) {
  case Role::Name:
    if (Ctx.Record && argumentKind(P.S, N, Index) == AttributeArgument::Member)
      return emitSiblingMember(P, At, Ctx);
    // In an attribute, say, nothing but a constant will do.
    return N.Kind == NodeKind::Name
               ? emitName(P, At, Ctx)
               : emitName(P, At, Ctx.with(&Mode::Constant, true));
  case Role::Tag:
    return emitTagName(P, N, At, Ctx.When);
  case Role::Member:
    return emitMemberName(P, N, Index, Ctx.When);
  case Role::Parameter:
    if (N.Kind == NodeKind::Parameter && !P.Locals.atFileScope())
      P.Locals.bind(P.Locals.create(At, nullptr, Ctx.When, P.S.spelling(At)),
                    Ctx.When);
    break;
  case Role::Label:
    Ctx.Function->Labels.emitDefinition(P, At, Ctx.When);
    return success();
  case Role::LocalLabel:
    Ctx.Function->Labels.declareLocal(P, At);
    break;
  case Role::Target:
    return Ctx.Function->Labels.emitUse(P, At, Ctx.When);
  default:
    if (P.S.Tokens[At].Kind == TokenKind::String)
      return emitAttributeString(P, N, Index, Ctx.When);
  }
  P.Out.token(At);
  return success();
}

Status emitParts(Pass &P, const Node &N, const Context &Ctx, size_t Begin,
                 size_t End) {
  unsigned Slots = 0;
  for (size_t I = 0; I < std::min(End, N.Parts.size()); ++I) {
    bool IsSlot = N.Parts[I].Child;
    if (I >= Begin)
      TRY(IsSlot ? emitChild(P, N, Slots, Ctx) : emitToken(P, N, I, Ctx));
    Slots += IsSlot;
  }
  return success();
}

Status emitChild(Pass &P, const Node &Parent, unsigned Index,
                 const Context &Ctx) {
  const Slot &From = *Parent.slot(Index);
  if (From.List != ListKind::None)
    return emitFixedList(P, From, Ctx);
  if (From.How == Use::None && From.Nodes[0]->Kind >= NodeKind::Block) {
    emitSubstatement(P, From, Ctx);
    return success();
  }
  if (From.How == Use::None)
    return emitOnly(P, From, Ctx);
  if (Parent.Kind == NodeKind::FlatList && From.How == Use::Value)
    return emitGuardedValue(P, Parent, Index, Ctx);
  // Indexing or calling is done through a pointer, whatever is written.
  bool Decays = From.How == Use::Inherit ? Ctx.How.Decays
                : From.How == Use::Place ? Parent.Kind == NodeKind::Subscript
                                         : From.How < Use::Place;
  // The last operand of a comma gives its value.
  Decays |= Parent.Operator == word::Comma && Parent.Kind == NodeKind::Binary &&
            isRunTimeRecord(P, From, Ctx.When);
  return emitExpression(P, From, Ctx.with(&Mode::Decays, Decays),
                        convertedTypes(Parent, Index));
}

Status emitFixedList(Pass &P, const Slot &List, const Context &Ctx) {
  for (const Node *N : List.Nodes)
    TRY(P.Configs.decide(N->When, Ctx.When));
  for (const Node *N : List.Nodes)
    if (P.Configs.covers(N->When, Ctx.When))
      TRY(emitNode(P, *N, Ctx));
  return success();
}

} // namespace reconfigure::rewriting
