//===- Stmts.cpp - Covering statements ------------------------------------===//

#include "Covers.h"
#include "llvm/Support/SaveAndRestore.h"

namespace reconfigure {

Coverer::Facts Coverer::statements(Slot &List, Cond Context) {
  size_t Outer = Labels.size(), OuterScopes = Protected.size();
  bool Valued = WantsLast;
  llvm::SaveAndRestore Nested(WantsLast, false);
  Facts Last;
  tile(List, Context, [&](Node &N, Cond Free) {
    Cond Before = Live;
    Live &= Free;
    Cond When = node(N, Free);
    Live = (Before - When) | (Live & When);
    if (N.Kind != NodeKind::Broken &&
        (N.Kind != NodeKind::Other || N.Parts.size() > 1) && Valued) {
      Last.remove(When);
      if (N.Kind == NodeKind::Evaluate)
        Last.add(factsOf(*N.slot(0), When));
    }
    return When;
  });
  for (const Label &Each : llvm::drop_begin(Labels, Outer))
    closeLabel(Each, List.End);
  Labels.resize(Outer);
  Protected.resize(OuterScopes);
  return Last;
}

Cond Coverer::ifChain(Node &N, Cond Context) {
  // Where no arm so far is sure to be taken, and where one can end.
  Cond Untaken = Live, After, Ended;
  Cond When = alternate(*N.slot(0), Context, [&](Node &Item, Cond Free) {
    Free -= Ended;
    return visit(Item, Free, [&] {
      if (Item.Kind == NodeKind::Separator)
        return Free;
      Live = Untaken & Free;
      Cond All = Free;
      Frame F;
      if (Item.Kind == NodeKind::Arm) {
        llvm::SaveAndRestore Testing(InTest, true);
        All = F.Children.emplace_back(slot(*Item.slot(0), Free)).When;
        Value Test = integerOf(F.Children[0]);
        Untaken -= Free & Test.Known & Test.Bits.nonzero();
        Live -= Test.Known - Test.Bits.nonzero();
        All = observe(Item, All, F);
      }
      All &= slot(*Item.lastSlot(), Free).When;
      After |= Live & All;
      if (Item.Kind == NodeKind::Else)
        Ended |= All;
      return All;
    });
  });
  Live = After | (Untaken - Ended);
  return When;
}

Cond Coverer::loop(Node &N, Cond Context) {
  Switch Own{{position(N), Context, Protected}, Live};
  llvm::SaveAndRestore Inside(InSwitch,
                              N.Kind == NodeKind::Switch ? &Own : InSwitch);
  Names.open();
  Frame F;
  Cond All = Context, Entry = Live;
  for (const Part &P : N.Parts) {
    if (!P.Child)
      continue;
    if (P.Child->List != ListKind::None) {
      All &= Context = declarators(*P.Child, Context);
      F.Children.emplace_back();
      continue;
    }
    const Outcome &Child = F.Children.emplace_back(slot(*P.Child, Context));
    All &= Child.When;
    Value Test = integerOf(Child);
    if (P.Child->How == Use::Truth && N.Operator != word::Do)
      Live -= Test.Known - Test.Bits.nonzero();
    if (P.Child->How == Use::Value) {
      Own.Tested = Test;
      Live = Cond::never();
    }
  }
  Names.close(Current->Summary->UnusedLocals);
  Protected.resize(Own.Start.Inside.size());
  Live = Entry | (Live & Context);
  return observe(N, All, F);
}

Cond Coverer::caseLabel(Node &N, Cond Context) {
  Frame F;
  Cond All = Context;
  for (const Part &P : N.Parts)
    if (P.Child && P.Child->How == Use::Constant)
      All &= F.Children.emplace_back(slot(*P.Child, Context)).When;
  All = observe(N, All, F);
  if (!InSwitch)
    return All;
  checkJump(InSwitch->Start, {position(N), All, Protected}, position(N));
  Cond Twice, Entered = InSwitch->Live & All;
  if (N.Operator == word::Default) {
    Twice = std::exchange(InSwitch->Default, InSwitch->Default | All) & All;
  } else {
    const Value &From = F.Children[0].Constant,
                &To = F.Children.back().Constant, &Tested = InSwitch->Tested;
    Cond Known = All & From.Known & To.Known;
    auto Within = [](const Integer &X, const Integer &Low,
                     const Integer &High) {
      return !(X.less(Low) | High.less(X));
    };
    if (Tested.Known.meets(Known) && F.Children.size() == 1)
      Entered -= (Tested.Known & Known) -
                 Tested.Bits.wrap(32, true).equals(From.Bits.wrap(32, true));
    for (const auto &[Low, High, When] : InSwitch->Ranges)
      Twice |= When & Known &
               (Within(From.Bits, Low, High) | Within(Low, From.Bits, To.Bits));
    auto Values = F.Children.size() == 1
                      ? From.Bits.values(Known, 4 * size_t(MaxVariants))
                      : std::nullopt;
    for (auto [Each, When] : Values.value_or(Cases<int64_t>())) {
      Cond &Taken = InSwitch->Values[Each];
      Twice |= std::exchange(Taken, Taken | When) & When;
    }
    if (!Values) {
      for (auto [Each, When] : InSwitch->Values)
        Twice |= When & Known & Within(Integer(Each), From.Bits, To.Bits);
      InSwitch->Ranges.emplace_back(From.Bits, To.Bits, Known);
    }
  }
  if (!Twice.isNever())
    Current->Left.Goals.push_back({position(N), Twice});
  Live |= Entered;
  return All;
}

Cond Coverer::statement(Node &N, Cond Context) {
  Frame F;
  Cond When;
  switch (N.Kind) {
  case NodeKind::Block:
    Names.open();
    N.Facts = statements(*N.slot(0), Context);
    Names.close(Current->Summary->UnusedLocals);
    return Context;
  case NodeKind::If:
    return ifChain(N, Context);
  case NodeKind::Loop:
  case NodeKind::Switch:
    return loop(N, Context);
  case NodeKind::Label:
  case NodeKind::Case:
    When = N.Kind == NodeKind::Case ? caseLabel(N, Context)
                                    : observe(N, Context, F);
    if (N.Kind == NodeKind::Label)
      Live |= When;
    if (Slot *Body = N.Parts.back().Child)
      When &= slot(*Body, Context).When;
    return When;
  case NodeKind::Jump:
    if (N.Operator == word::Return)
      F.Context = {asAnswers(Returns)};
    When = generic(N, Context, F);
    if (N.Operator == word::Goto && N.slot(0))
      IndirectGotos.push_back({position(N), When, Protected});
    Live -= When;
    return When;
  default:
    return generic(N, Context, F);
  }
}

} // namespace reconfigure
