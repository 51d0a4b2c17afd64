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

#include "Rules.h"

namespace reconfigure {

void Rules::branches(const Variants &All, Cond Context) {
  if (All.size() == 1 && covers(All[0].When, Context))
    return append(All[0].Text);
  for (const Variant &Each : All) {
    bool First = &Each == All.begin();
    std::string Test = !First && covers(Each.When, Context)
                           ? ""
                           : "if (" + guard(Each.When, Context) + ") ";
    prefixed(Fragment::Open, (First ? "" : "} else ") + Test + "{", Each.Text);
    Context -= Each.When;
  }
  if (!All.empty())
    write(Fragment::Close, NoToken, "}");
}

void Rules::statement(const Node &N, Cond Context) {
  branches(collect(Context, firstToken(N, Context),
                   [&](Cond When) { node(N, When); }),
           Context);
}

/// With \p Closed, an `else` may follow that the statement must not take.
void Rules::substatement(const Slot &From, Cond Context, bool Closed) {
  bool Open = false;
  Variants All = collect(Context, From.Begin, [&](Cond When) {
    const Node *Only = pick(From.Nodes, When);
    if (!Only)
      return;
    size_t Start = Out.size();
    node(*Only, When);
    bool Simple = Only->Kind == NodeKind::Block ||
                  Only->Kind == NodeKind::Evaluate ||
                  Only->Kind == NodeKind::Jump;
    Open |= !Simple &&
            (Closed ||
             llvm::any_of(llvm::drop_begin(Out, Start), [](const Fragment &F) {
               return F.What > Fragment::Replacement;
             }));
  });
  size_t Start = Out.size();
  branches(All, Context);
  if (All.size() == 1 && !Open)
    return;
  prefixed(Fragment::Before, "{ ", take(Start));
  text(" }");
}

/// Declaring some things has an effect, which must not happen where they are
/// absent. The rest of the block is then written for each case.
std::optional<Cond> Rules::needsOwnBlock(const Node &N, Cond When,
                                         Cond Context) {
  std::optional<Cond> By;
  forEachDeclarator(*N.slot(0), [&](const Node &Head, Cond Present) {
    TokenId At = Head.token(Role::Declared);
    for (auto [What, Has] : Head.Facts.within(Present & When)) {
      if (At == NoToken || By || !possible(Has))
        continue;
      bool Hides = What->has(Fact::External | Fact::Internal) &&
                   !Locals[wordAt(At)].empty();
      if (!What->has(Fact::Cleanup) && !Hides &&
          !(What->Ty->VariablyModified && bypassed(At)))
        continue;
      if (!covers(Has, Context)) {
        By = Has;
        continue;
      }
      // Each of its copies would be absent somewhere.
      Checkpoint Start = checkpoint();
      attempt([&, What = What] {
        llvm::SaveAndRestore Dry(How.Dry, true);
        specifiers(*N.slot(0), Context);
        declarator(Head, Context,
                   Copy{wordAt(At), Context, What, S.spelling(At)});
        By = Split;
      });
      rollBack(Start);
    }
  });
  return By;
}

static bool isDeclaration(const Node &N) {
  return N.Kind == NodeKind::Declaration || N.Kind == NodeKind::Assertion ||
         N.token(Role::LocalLabel) != NoToken;
}

/// A compound literal or an enumerator lasts until the end of its block.
bool Rules::outlivesStatement(const Node &N) const {
  return N.Kind == NodeKind::Evaluate &&
         (contains(N, NodeKind::CompoundLiteral) ||
          contains(N, NodeKind::Enum));
}

void Rules::statements(llvm::ArrayRef<Node *> All, Cond Context, bool Valued) {
  llvm::SmallVector<Node *, 16> Items;
  for (Node *N : All)
    if (N->Kind != NodeKind::Broken && possible(N->When & Context))
      Items.push_back(N);
  // The last statement of a statement expression gives its value.
  const Node *Value = nullptr;
  if (Valued && llvm::any_of(Items, [](const Node *N) {
        return N->Kind == NodeKind::Evaluate;
      })) {
    auto Last = llvm::find_if(llvm::reverse(Items), [](const Node *N) {
      return N->Kind != NodeKind::Other || N->Parts.size() > 1;
    });
    if (!decide((*Last)->When, Context))
      return;
    Value = (*Last)->Kind == NodeKind::Evaluate ? *Last : nullptr;
  }

  Variants Pending;
  Cond Taken;
  auto Flush = [&] {
    branches(Pending, Context);
    Pending.clear();
    Taken = Cond::never();
  };
  for (size_t I = 0; I < Items.size() && !failed(); ++I) {
    const Node &N = *Items[I];
    Cond When = N.When & Context;
    bool Always = covers(When, Context),
         IsLabel = N.Kind == NodeKind::Label || N.Kind == NodeKind::Case;
    bool Lives = !Always && outlivesStatement(N);
    if (Always || isDeclaration(N) || Lives || possible(When & Taken))
      Flush();

    if (&N == Value) {
      Slot Own = *N.slot(0);
      Own.How = Use::Place;
      llvm::SaveAndRestore Decays(How.Decays, false);
      expression(Own, Context);
      token(N.Parts[1].Token);
    } else if (N.Kind == NodeKind::Declaration) {
      if (std::optional<Cond> By = needsOwnBlock(N, When, Context)) {
        if (Valued)
          return splitOn(*By);
        Variants Rest;
        for (Cond Side : {Context & *By, Context - *By}) {
          size_t Start = Out.size();
          inScope(Side, [&] {
            statements(llvm::ArrayRef(Items).drop_front(I), Side);
          });
          Rest.push_back({Side, take(Start)});
        }
        return branches(Rest, Context);
      }
      declarators(*N.slot(0), When, Scope::Block,
                  N.Parts.size() > 1 ? N.Parts[1].Token : NoToken);
    } else if (N.Kind == NodeKind::Assertion) {
      assertion(N, When, Context);
    } else if (isDeclaration(N)) {
      parts(N, When);
    } else if (Lives) {
      size_t Start = Out.size();
      child(N, 0, When);
      parenthesize(Start);
      prefixed(Fragment::Before, guard(When, Context, true) + " ? (void)",
               take(Start));
      text(" : (void)0;");
    } else if (Always) {
      IsLabel ? node(N, Context) : statement(N, Context);
      const Node *Next = I + 1 < Items.size() ? Items[I + 1] : nullptr;
      if (IsLabel && (!Next || isDeclaration(*Next)))
        text(";");
    } else {
      // The statements that follow under the same guard, or a narrower one.
      size_t End = I + 1;
      while (End < Items.size() && !isDeclaration(*Items[End]) &&
             Items[End] != Value && covers(When, Items[End]->When & Context) &&
             !outlivesStatement(*Items[End]))
        ++End;
      size_t Start = Out.size();
      statements(llvm::ArrayRef(Items).slice(I, End - I), When);
      if (Out.size() > Start)
        addVariant(S, Pending, When, take(Start));
      Taken |= When;
      I = End - 1;
    }
  }
  Flush();
}

void Rules::block(const Node &N, Cond Context, bool Valued) {
  llvm::SaveAndRestore Saved(How, Mode{.Early = How.Early});
  llvm::SaveAndRestore Outside(InRecord, {});
  llvm::SaveAndRestore Apart(InExpression, false);
  size_t Labels = InFunction.Local.size();
  token(N.Parts[0].Token);
  llvm::SaveAndRestore End(BlockEnd, N.Parts[2].Token);
  inScope(Context, [&] { statements(N.slot(0)->Nodes, Context, Valued); });
  token(N.Parts[2].Token);
  InFunction.Local.resize(Labels);
}

void Rules::ifChain(const Node &N, Cond Context) {
  llvm::SmallVector<const Node *> Links;
  bool Varies = false;
  for (const Node *Each : N.slot(0)->Nodes)
    if (possible(Each->When & Context)) {
      Links.push_back(Each);
      Varies |= !covers(Each->When, Context);
    }
  TokenId Else = NoToken;
  bool First = true;
  for (const Node *Link : Links) {
    if (Link->Kind == NodeKind::Separator) {
      Else = Link->Parts[0].Token;
      continue;
    }
    Cond When = Link->When & Context;
    if (!std::exchange(First, false))
      Else == NoToken ? text(" else ") : token(std::exchange(Else, NoToken));
    bool Always = covers(When, Context);
    size_t Start = Out.size();
    if (Link->Kind == NodeKind::Arm) {
      parts(*Link, When, 0, 2);
      Start = Out.size();
      child(*Link, 0, When);
      if (!Always) {
        parenthesize(Start);
        prefixed(Fragment::Before, guard(When, Context, true) + " && ",
                 take(Start));
      }
      token(Link->Parts[3].Token);
    }
    substatement(*Link->lastSlot(), When,
                 /*Closed=*/Varies && (Link != Links.back() || !Always));
    if (Link->Kind != NodeKind::Else)
      continue;
    if (!Always)
      prefixed(Fragment::Before, "if (" + guard(When, Context) + ") ",
               take(Start));
    Context -= When;
  }
}

void Rules::forLoop(const Node &N, Cond Context) {
  inScope(Context, [&] {
    Node Whole{NodeKind::Declaration};
    Whole.Parts = N.Parts.slice(2, 1);
    if (std::optional<Cond> By = needsOwnBlock(Whole, Context, Context))
      return splitOn(*By);
    size_t Start = Out.size();
    bool One = declarators(*N.slot(0), Context, Scope::Block, NoToken);
    Code Declared = take(Start);
    // Several declarations go before the loop, in a block with it.
    if (!One) {
      write(Fragment::Before, N.Parts[0].Token, "{ ");
      append(Declared);
    }
    parts(N, Context, 0, 2);
    if (One)
      append(Declared);
    parts(N, Context, 3);
    if (!One)
      text(" }");
  });
}

/// Lift has checked it for each variant, so it stays only if it is as it was.
void Rules::assertion(const Node &N, Cond When, Cond Context) {
  Checkpoint Start = checkpoint();
  bool Stays =
      covers(When, Context) && attempt([&] { parts(N, When); }) &&
      llvm::all_of(llvm::drop_begin(Out, Start.Fragments),
                   [](const Fragment &F) { return F.What == Fragment::Token; });
  if (!Stays || (valueOf(*N.slot(0), When).Layout && AnyMerged))
    rollBack(Start);
}

} // namespace reconfigure
