//===- Statements.cpp - Optional and alternative statements ---------------===//
//
//     #ifdef A                          if (cfg_A) {
//       n++;                              n++;
//     #else                      =>     } else {
//       n--;                              n--;
//     #endif                            }
//
// A declaration stays outside any guard, so that its scope does not end early.
// An optional link of a chain is `else if (cfg_A && (test))`.
//
//===----------------------------------------------------------------------===//

#include "Rules/Statements.h"
#include "Rules/Declarations.h"
#include "Rules/Expressions.h"
#include "Rules/Functions.h"
#include "Rules/RunTimeLayout.h"

namespace reconfigure::rewriting {

void emitSubstatement(Pass &P, const Slot &From, const Context &Ctx,
                      bool BeforeElse) {
  bool NeedsBraces = false;
  Variants All =
      P.Split.collect(Ctx, From.Begin, [&](const Context &Part) -> Status {
        const Node *Only = TRY(P.Configs.pick(From.Nodes, Part.When));
        if (!Only)
          return success();
        auto Start = P.Out.position();
        Status Outcome = emitNode(P, *Only, Part);
        bool Simple = Only->Kind == NodeKind::Block ||
                      Only->Kind == NodeKind::Evaluate ||
                      Only->Kind == NodeKind::Jump;
        NeedsBraces |=
            !Simple && (BeforeElse || hasInsertions(P.Out.since(Start)));
        return Outcome;
      });
  auto Start = P.Out.position();
  P.Guards.branches(All, Ctx.When);
  if (All.size() == 1 && !NeedsBraces)
    return;
  P.Out.prefix(Start, "{ ");
  P.Out.text(" }");
}

/// Declaring some things has an effect, which must not happen where they are
/// absent. If \p List, which is there in \p Present, declares one, this gives
/// the condition on which the rest of the block has to be written twice.
static std::optional<Cond> needsOwnBlock(Pass &P, const Slot &List,
                                         Cond Present, const Context &Ctx) {
  std::optional<Cond> By;
  forEachDeclarator(List, [&](const Node &Head, Cond Declared) {
    TokenId At = Head.token(Role::Declared);
    for (auto [What, Has] : Head.Facts.within(Declared & Present)) {
      if (At == NoToken || By || !P.Configs.possible(Has))
        continue;
      bool Hides = What->has(Fact::External | Fact::Internal) &&
                   P.Locals.isBound(P.wordAt(At));
      if (!What->has(Fact::Cleanup) && !Hides &&
          !(What->Ty->VariablyModified && canBeJumpedOver(P.S, At, Ctx)))
        continue;
      if (!P.Configs.covers(Has, Ctx.When)) {
        By = Has;
        continue;
      }
      // Each of its copies would be absent somewhere.
      Transaction Probe(P.Out);
      Context Dry = Ctx.with(&Mode::DryRun, true);
      Status Outcome = emitSpecifiers(P, List, Dry);
      if (Outcome.ok())
        Outcome = emitDeclarator(P, Head, {P.S.spelling(At)}, Dry);
      if (Outcome.needsSplit())
        By = Outcome.failure().condition();
    }
  });
  return By;
}

static bool isDeclaration(const Node &N) {
  return N.Kind == NodeKind::Declaration || N.Kind == NodeKind::Assertion ||
         N.token(Role::LocalLabel) != NoToken;
}

/// A compound literal or an enumerator lasts until the end of its block.
static bool outlivesStatement(const Node &N) {
  return N.Kind == NodeKind::Evaluate &&
         (containsKind(N, NodeKind::CompoundLiteral) ||
          containsKind(N, NodeKind::Enum));
}

namespace {

/// Writes the items of one block, or a run of them under one guard.
class StatementsEmitter {
public:
  StatementsEmitter(Pass &P, llvm::ArrayRef<Node *> All, const Context &Ctx)
      : P(P), Ctx(Ctx) {
    for (Node *N : All)
      if (N->Kind != NodeKind::Broken && P.Configs.possible(N->When & Ctx.When))
        Items.push_back(N);
  }

  Status emit() {
    for (llvm::ArrayRef<Node *> Rest = Items; !Rest.empty();)
      Rest = Rest.drop_front(TRY(emitFirst(Rest)));
    flush();
    return success();
  }

  /// The last statement of a statement expression gives its value.
  Status emitWithValue() {
    HasValue = true;
    if (llvm::none_of(
            Items, [](const Node *N) { return N->Kind == NodeKind::Evaluate; }))
      return emit();
    const Node *Last = *llvm::find_if(llvm::reverse(Items), [](const Node *N) {
      return N->Kind != NodeKind::Other || N->Parts.size() > 1;
    });
    if (!TRY(P.Configs.decide(Last->When, Ctx.When)))
      return success();
    Value = Last->Kind == NodeKind::Evaluate ? Last : nullptr;
    return emit();
  }

private:
  /// Writes the first of \p Rest, and returns how many went with it.
  Result<size_t> emitFirst(llvm::ArrayRef<Node *> Rest) {
    const Node &N = *Rest[0];
    Context Own = Ctx.within(N.When & Ctx.When);
    bool Always = P.Configs.covers(Own.When, Ctx.When);
    bool Lives = !Always && outlivesStatement(N);
    if (Always || isDeclaration(N) || Lives ||
        P.Configs.possible(Own.When & PendingWhen))
      flush();

    if (&N == Value) {
      TRY(emitExpression(
          P, usedAs(*N.slot(0), Use::Place),
          Ctx.with(&Mode::Decays, isRunTimeRecord(P, *N.slot(0), Ctx.When))));
      P.Out.token(N.Parts[1].Token);
    } else if (N.Kind == NodeKind::Declaration) {
      if (std::optional<Cond> By =
              needsOwnBlock(P, *N.slot(0), Own.When, Ctx)) {
        TRY(emitTwice(Rest, *By));
        return Rest.size();
      }
      TRY(emitDeclaration(P, N, DeclarationScope::Block, Own));
    } else if (N.Kind == NodeKind::Assertion) {
      emitAssertion(P, N, Ctx.When, Own);
    } else if (isDeclaration(N)) {
      TRY(emitParts(P, N, Own));
    } else if (Lives) {
      TRY(emitAsConditional(N, Own));
    } else if (!Always) {
      return emitGuarded(Rest, Own);
    } else if (N.Kind == NodeKind::Label || N.Kind == NodeKind::Case) {
      TRY(emitNode(P, N, Ctx));
      if (Rest.size() == 1 || isDeclaration(*Rest[1]))
        P.Out.text(";");
    } else {
      P.Guards.branches(P.Split.collect(Ctx, firstToken(N, Ctx.When),
                                        [&](const Context &Part) {
                                          return emitNode(P, N, Part);
                                        }),
                        Ctx.When);
    }
    return size_t(1);
  }

  /// Writes the rest of the block for each side of \p By.
  Status emitTwice(llvm::ArrayRef<Node *> Rest, Cond By) {
    if (HasValue)
      return Failure::split(By);
    Variants Both;
    for (Cond Side : {Ctx.When & By, Ctx.When - By}) {
      LocalScopes::Scope Inner(P.Locals, Side);
      auto Start = P.Out.position();
      TRY(emitStatements(P, Rest, Ctx.within(Side)));
      Both.push_back({Side, P.Out.take(Start)});
    }
    P.Guards.branches(Both, Ctx.When);
    return success();
  }

  /// Guards an expression statement without a block around it.
  Status emitAsConditional(const Node &N, const Context &Own) {
    auto Start = P.Out.position();
    TRY(emitChild(P, N, 0, Own));
    P.Out.parenthesize(Start);
    P.Out.prefix(Start, P.Guards.operand(Own.When, Ctx.When) + " ? (void)");
    P.Out.text(" : (void)0;");
    return success();
  }

  /// Takes the statements that follow under the same guard, or a narrower one.
  Result<size_t> emitGuarded(llvm::ArrayRef<Node *> Rest, const Context &Own) {
    size_t Count =
        1 + Rest.drop_front()
                .take_while([&](const Node *N) {
                  return !isDeclaration(*N) && N != Value &&
                         P.Configs.covers(Own.When, N->When & Ctx.When) &&
                         !outlivesStatement(*N);
                })
                .size();
    auto Start = P.Out.position();
    TRY(emitStatements(P, Rest.take_front(Count), Own));
    if (P.Out.position() != Start)
      addVariant(P.S, Pending, Own.When, P.Out.take(Start));
    PendingWhen |= Own.When;
    return Count;
  }

  void flush() {
    P.Guards.branches(Pending, Ctx.When);
    Pending.clear();
    PendingWhen = Cond::never();
  }

  Pass &P;
  const Context &Ctx;
  llvm::SmallVector<Node *, 16> Items;
  /// In a statement expression; and the statement that gives its value.
  bool HasValue = false;
  const Node *Value = nullptr;
  /// Guarded runs that exclude one another, and so make one `if` with `else`s.
  Variants Pending;
  Cond PendingWhen;
};

} // namespace

Status emitStatements(Pass &P, llvm::ArrayRef<Node *> Items,
                      const Context &Ctx) {
  return StatementsEmitter(P, Items, Ctx).emit();
}

static Status emitBraces(Pass &P, const Node &N, const Context &Outer,
                         bool HasValue) {
  Context Ctx = Outer.nested();
  Ctx.Record = nullptr;
  Ctx.InExpression = false;
  Ctx.BlockEnd = N.Parts[2].Token;
  LocalScopes::Scope Names(P.Locals, Ctx.When);
  LabelTable::Scope Labels(Ctx.Function->Labels);
  P.Out.token(N.Parts[0].Token);
  StatementsEmitter Items(P, N.slot(0)->Nodes, Ctx);
  TRY(HasValue ? Items.emitWithValue() : Items.emit());
  P.Out.token(N.Parts[2].Token);
  return success();
}

Status emitBlock(Pass &P, const Node &N, const Context &Ctx) {
  return emitBraces(P, N, Ctx, /*HasValue=*/false);
}

Status emitStatementExpression(Pass &P, const Node &N, const Context &Ctx) {
  P.Out.token(N.Parts[0].Token);
  if (const Node *Body = TRY(P.Configs.pick(N.slot(0)->Nodes, Ctx.When)))
    TRY(emitBraces(P, *Body, Ctx, /*HasValue=*/true));
  P.Out.token(N.Parts[2].Token);
  return success();
}

Status emitIf(Pass &P, const Node &N, const Context &Ctx) {
  llvm::SmallVector<const Node *> Links;
  bool Varies = false;
  for (const Node *Each : N.slot(0)->Nodes)
    if (P.Configs.possible(Each->When & Ctx.When)) {
      Links.push_back(Each);
      Varies |= !P.Configs.covers(Each->When, Ctx.When);
    }
  // The configurations that no final `else` has taken yet.
  Cond Left = Ctx.When;
  TokenId Else = NoToken;
  bool First = true;
  for (const Node *Link : Links) {
    if (Link->Kind == NodeKind::Separator) {
      Else = Link->Parts[0].Token;
      continue;
    }
    Context Own = Ctx.within(Link->When & Left);
    if (!std::exchange(First, false))
      P.Out.tokenOr(std::exchange(Else, NoToken), " else ");
    bool Always = P.Configs.covers(Own.When, Left);
    if (Link->Kind == NodeKind::Arm) {
      TRY(emitParts(P, *Link, Own, 0, 2));
      auto Test = P.Out.position();
      TRY(emitChild(P, *Link, 0, Own));
      if (!Always) {
        P.Out.parenthesize(Test);
        P.Out.prefix(Test, P.Guards.operand(Own.When, Left) + " && ");
      }
      P.Out.token(Link->Parts[3].Token);
    }
    auto Body = P.Out.position();
    emitSubstatement(P, *Link->lastSlot(), Own,
                     /*BeforeElse=*/Varies &&
                         (Link != Links.back() || !Always));
    if (Link->Kind != NodeKind::Else)
      continue;
    if (!Always)
      P.Out.prefix(Body, "if (" + P.Guards.test(Own.When, Left) + ") ");
    Left -= Own.When;
  }
  return success();
}

Status emitLoop(Pass &P, const Node &N, const Context &Ctx) {
  const Slot &List = *N.slot(0);
  if (List.List != ListKind::Declarators)
    return emitParts(P, N, Ctx);
  LocalScopes::Scope Inner(P.Locals, Ctx.When);
  if (std::optional<Cond> By = needsOwnBlock(P, List, Ctx.When, Ctx))
    return Failure::split(*By);
  auto Start = P.Out.position();
  bool One = TRY(emitLoopDeclaration(P, List, Ctx));
  Code Declared = P.Out.take(Start);
  // Several declarations go before the loop, in a block with it.
  if (!One) {
    P.Out.before(N.Parts[0].Token, "{ ");
    P.Out.append(Declared);
  }
  TRY(emitParts(P, N, Ctx, 0, 2));
  if (One)
    P.Out.append(Declared);
  TRY(emitParts(P, N, Ctx, 3));
  if (!One)
    P.Out.text(" }");
  return success();
}

/// Lift has checked it for each variant, so it stays only if it is as it was.
void emitAssertion(Pass &P, const Node &N, Cond Around, const Context &Ctx) {
  if (valueOf(*N.slot(0), Ctx.When).Layout &&
      (P.Unit.Records.anyMerged() || P.Unit.Records.anyRunTime()))
    return;
  Transaction Attempt(P.Out);
  if (P.Configs.covers(Ctx.When, Around) && emitParts(P, N, Ctx).ok() &&
      isVerbatim(P.Out.since(Attempt.start())))
    Attempt.commit();
}

} // namespace reconfigure::rewriting
