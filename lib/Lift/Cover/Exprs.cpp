//===- Exprs.cpp - Covering expressions -----------------------------------===//
//
// Integer constants are computed here, from their operands. So alternatives
// that are constants of one type ask for no parses of their combinations.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"
#include "reconfigure/Regions/Operators.h"
#include "llvm/Support/SaveAndRestore.h"

namespace reconfigure {

Value Coverer::integerOf(const Outcome &From) {
  Value Result = From.Constant;
  for (auto [What, When] : From.Is)
    if (!What->Ty->isInteger() || What->Ty->Bits > Integer::Width)
      Result.Known -= When;
  return Result;
}

static Integer convert(const Integer &Bits, const Type *To) {
  return !To                       ? Bits
         : To->Is == Type::Boolean ? Integer(Bits.nonzero())
                                   : Bits.wrap(To->Bits, To->Signed);
}

/// \p Common is the type that the right operand is converted to.
static Value combine(Word Operator, const Value &Left, const Value &Right,
                     const Type *Common, const Type *Result,
                     bool OnlyFromLeft) {
  Value Both{{}, Left.Known & Right.Known, Left.Layout || Right.Layout};
  if (Operator == word::AmpAmp || Operator == word::PipePipe) {
    // One side can decide alone, which is how `ENABLE_X && f()` is dead code.
    bool Decisive = Operator == word::PipePipe;
    auto Decides = [&](const Value &Side) {
      return Side.Known &
             (Decisive ? Side.Bits.nonzero() : !Side.Bits.nonzero());
    };
    Cond Decided =
        Decides(Left) |
        (Decides(Right) & (OnlyFromLeft ? Left.Known : Cond::always()));
    return {Integer(Decisive ? Decided : !Decided), Both.Known | Decided,
            Both.Layout};
  }
  if (Both.Known.isNever() || !Result->isInteger() ||
      Result->Bits > Integer::Width || Operator == word::Comma)
    return {};
  const Type *In = givesTruth(Operator) ? Common : Result;
  if (!In || !In->isInteger() || In->Bits > Integer::Width)
    return {};
  bool Shifts = Operator == word::ShiftLeft || Operator == word::ShiftRight;
  Both.Bits = convert(applyBinary(Operator, convert(Left.Bits, In),
                                  Shifts ? Right.Bits : convert(Right.Bits, In),
                                  In->Signed),
                      Result);
  return Both;
}

Value Coverer::compute(const Node &N, const Observation &O, const Frame &F) {
  const Type *Result = O.Result->Ty;
  if (N.Kind == NodeKind::Paren)
    return F.Children[0].Constant;
  if (N.Kind == NodeKind::Name)
    return Names.lookup(Scopes::key(Scopes::Ordinary, text(N.Parts[0].Token)))
        .Constant;
  if (!Result->isInteger() || Result->Bits > Integer::Width)
    return {};
  Value First = F.Children.empty() ? Value() : integerOf(F.Children[0]);
  switch (N.Kind) {
  case NodeKind::Literal:
    if (TokenId T = N.Parts[0].Token; S.Tokens[T].FeatureValue)
      return {L.value(L.find(S.spelling(T)).value_or(0)), Cond::always()};
    return {};
  case NodeKind::Binary:
    return combine(N.Operator, First, integerOf(F.Children[1]), O.Converted[1],
                   Result, FoldsOnlyFromLeft);
  case NodeKind::Cast:
    First = integerOf(F.Children.back());
    break;
  case NodeKind::Unary:
    if (!F.Computed || First.Known.isNever())
      return {};
    First.Bits = N.Operator == word::Minus   ? Integer(0) - First.Bits
                 : N.Operator == word::Tilde ? ~First.Bits
                 : N.Operator == word::Bang  ? Integer(!First.Bits.nonzero())
                                             : First.Bits;
    break;
  case NodeKind::Conditional: {
    Value Chosen;
    Chosen.set(integerOf(F.Children[1]), First.Known & First.Bits.nonzero());
    Chosen.set(integerOf(F.Children[2]), First.Known - First.Bits.nonzero());
    Chosen.Layout |= First.Layout;
    First = Chosen;
    break;
  }
  default:
    return {};
  }
  First.Bits = convert(First.Bits, Result);
  return First;
}

Coverer::Answers Coverer::identityOf(const Node &N) {
  if (N.Kind == NodeKind::Chain) {
    Answers Last;
    for (const Node *Operand : N.slot(0)->Nodes)
      for (auto [O, When] : Operand->Covers)
        Last.set(reinterpret_cast<uintptr_t>(O), When);
    return Last;
  }
  return N.Kind == NodeKind::Strings ? identity(N.Constant, {}, N.When)
                                     : asAnswers(N.Covers);
}

/// Where a constant is false, and where it is true.
static std::pair<Cond, Cond> decided(const Value &Constant) {
  if (Constant.Known.isNever())
    return {};
  return {Constant.Known - Constant.Bits.nonzero(),
          Constant.Known & Constant.Bits.nonzero()};
}

/// Where the operand after \p Operator is skipped, given the one before it.
static Cond skips(Word Operator, const Value &Left) {
  return Operator == word::AmpAmp     ? decided(Left).first
         : Operator == word::PipePipe ? decided(Left).second
                                      : Cond::never();
}

Cond Coverer::expression(Node &N, Cond Context) {
  if (N.Kind == NodeKind::Chain)
    return chain(N, Context);
  if (N.Kind == NodeKind::Strings)
    return strings(N, Context);
  if (N.Kind == NodeKind::Call)
    return call(N, Context);

  Frame F;
  F.Computed = N.Kind == NodeKind::Paren || N.Kind == NodeKind::Binary ||
               N.Kind == NodeKind::Conditional || N.Kind == NodeKind::Cast ||
               (N.Kind == NodeKind::Unary &&
                (N.Operator == word::Plus || N.Operator == word::Minus ||
                 N.Operator == word::Tilde || N.Operator == word::Bang));
  F.Measures = N.Kind == NodeKind::Size;
  Cond All = Context, Entry = Live;
  if (N.Kind == NodeKind::CompoundLiteral) {
    Target For;
    for (auto [What, When] :
         F.Children.emplace_back(slot(*N.slot(0), Context)).Is)
      For.Is.add(Tree.Types.fact({What->Ty, Fact::Object,
                                  Names.depth() ? 0 : uint32_t(Fact::Static)}),
                 When);
    All = F.Children.emplace_back(slot(*N.slot(1), F.Children[0].When, &For))
              .When;
  } else if (N.Kind == NodeKind::StatementValue) {
    llvm::SaveAndRestore Value(WantsValue, false);
    llvm::SaveAndRestore Outside(Owner, {});
    // Its Block has a fact only where it ends in an expression.
    WantsLast = true;
    Protected.push_back({position(N), Context});
    All = children(N, Context, F);
    Protected.pop_back();
    WantsLast = false;
    F.Context = {asAnswers(F.Children[0].Is)};
  } else {
    for (const Part &P : N.Parts) {
      if (!P.Child)
        continue;
      if (N.Kind == NodeKind::Binary && F.Children.size() == 1)
        Live = Entry - skips(N.Operator, integerOf(F.Children[0]));
      if (N.Kind == NodeKind::Conditional && !F.Children.empty())
        Live = Entry -
               skips(F.Children.size() == 1 ? word::AmpAmp : word::PipePipe,
                     integerOf(F.Children[0]));
      All &= F.Children.emplace_back(slot(*P.Child, Context)).When;
    }
    if (N.Kind == NodeKind::Binary || N.Kind == NodeKind::Conditional)
      Live = Entry;
  }
  if (N.Kind == NodeKind::Literal && S.Tokens[N.Parts[0].Token].FeatureValue) {
    Value Own{L.value(L.find(S.spelling(N.Parts[0].Token)).value_or(0)),
              Cond::always()};
    F.Context.emplace_back(1, !Own.Bits.equals(Own.Bits.wrap(32, true)) |
                                  Own.Bits.equals(Integer(INT32_MIN)));
  }
  if (N.Kind == NodeKind::Binary && WantsValue &&
      (N.Operator == word::Slash || N.Operator == word::Percent))
    F.Context.emplace_back(1, decided(integerOf(F.Children[1])).first);

  Cond When = observe(N, All, F);
  declare(N);
  if (N.Kind == NodeKind::Expression && N.Operator == word::Assign)
    for (auto [What, Assigned] : N.Facts)
      if (What->Ty->Is == Type::Record)
        noteAssigned(What->Ty->Own, position(N));
  for (auto [O, Covered] : N.Covers) {
    Value Own = compute(N, *O, F);
    Value Observed{
        Integer(O->Constant.value_or(0)), Cond::of(O->Constant.has_value()),
        O->Layout || llvm::any_of(F.Children, [](const Outcome &Child) {
          return Child.Constant.Layout;
        })};
    if (F.Measures && llvm::any_of(O->Decisions, [](const Decision &D) {
          return D.What == Decision::Layout && D.Answer == AnyAnswer;
        })) {
      Value Measured = measure(N, *O, Covered);
      Observed.set(Measured, Measured.Known);
      if (Cond Guessed = Covered - Measured.Known; !Guessed.isNever())
        Current->Left.Guesses.push_back({position(N), Guessed});
    } else if (F.Measures && InTest && !O->Constant &&
               !O->Result->has(Fact::RunTime)) {
      Observed = measure(N, *O, Covered);
    }
    N.Constant.set(Observed, Covered);
    // What was measured is one element of an array whose length is apart.
    if (N.Kind == NodeKind::Size && N.Operator == word::Sizeof &&
        N.Parts.size() == 2)
      for (auto [What, Open] : F.Children[0].Is.within(Covered))
        if (const Value &Length = F.Children[0].Constant;
            What->Ty->Is == Type::OpenArray)
          N.Constant.set({Length.Bits * Observed.Bits,
                          Length.Known & Observed.Known, Observed.Layout},
                         Open);
    // A compound literal without a length has that of its initializer.
    if (N.Kind == NodeKind::CompoundLiteral)
      for (auto [What, Open] : F.Children[0].Is.within(Covered))
        if (What->Ty->Is == Type::IncompleteArray)
          N.Constant.set(F.Children[1].Constant, Open);
    N.Constant.set(Own, Covered & Own.Known);
  }
  return When;
}

Cond Coverer::chain(Node &N, Cond Context) {
  Outcome Left;
  Cases<Word> Pending;
  Cond Entry = Live;
  Cond When = alternate(*N.slot(0), Context, [&](Node &Item, Cond Free) {
    return visit(Item, Free, [&] {
      if (Item.Kind == NodeKind::Separator) {
        Pending.set(text(Item.Parts[0].Token), Free);
        return Free;
      }
      Value Before = integerOf(Left);
      Cases<Word> Operators = Pending.within(Free);
      Frame F;
      F.Context = {asAnswers(Left.Is), {}};
      Live = Entry;
      for (auto [Operator, Used] : Operators) {
        Live -= Used & skips(Operator, Before);
        F.Context[1].add(Operator, Used);
      }
      Cond All = children(Item, Free, F);
      Value Own = integerOf(F.Children[0]);
      if (WantsValue) {
        // Past what cannot be computed, each step depends on the exact last.
        Cond Exact = Operators.domain() - (Before.Known & Own.Known);
        F.Computed = !Exact.holds(Latest->Source.At) &&
                     Own.Known.holds(Latest->Source.At);
        F.Context.push_back(identity(Before, Left.Identity, Exact));
        F.Context.emplace_back(
            1, (Operators.when(word::Slash) | Operators.when(word::Percent)) &
                   decided(Own).first);
      }
      Cond Covered = observe(Item, All, F);
      for (auto [O, Here] : Item.Covers) {
        Item.Constant.set(F.Children[0].Constant, Here);
        for (auto [Operator, Used] : Operators.within(Here)) {
          Value Step = combine(Operator, Before, Own, O->Converted[0],
                               O->Result->Ty, FoldsOnlyFromLeft);
          Item.Constant.set({Integer(O->Constant.value_or(0)),
                             Cond::of(WantsValue && O->Constant),
                             Before.Layout || Own.Layout},
                            Used);
          Item.Constant.set(Step, Used & Step.Known);
        }
      }
      Left.Is.remove(Free);
      Left.Is.add(Item.Facts);
      Left.Constant.set(Item.Constant, Free);
      Left.Identity.remove(Free);
      if (WantsValue)
        Left.Identity.add(asAnswers(Item.Covers));
      return Covered;
    });
  });
  Live = Entry;
  N.Facts = Left.Is.within(When);
  N.Constant.set(Left.Constant, When);
  return When;
}

Cond Coverer::call(Node &N, Cond Context) {
  Frame F;
  Outcome Callee = F.Children.emplace_back(slot(*N.slot(0), Context));
  // An argument depends on the callee and on its own place, not on the others.
  constexpr uint64_t Variadic = 64;
  Answers Count(1, Context), Folded;
  Cond Constant = Context;
  Cond All =
      Callee.When & alternate(*N.slot(1), Context, [&](Node &Item, Cond Free) {
        return visit(Item, Free, [&] {
          if (Item.Kind == NodeKind::Separator)
            return Free;
          Frame Own;
          Own.Context = {asAnswers(Callee.Is), {}};
          for (auto [Number, When] : Count.within(Free)) {
            for (auto [What, Called] : Callee.Is.within(When)) {
              const Type *Function = What->Ty->Decayed->Inner;
              uint64_t Place =
                  Function && Number > Function->Length && Function->Variadic
                      ? Variadic
                      : Number;
              Own.Context[1].add(Place, Called);
              Count.set(Place == Variadic ? Variadic : Number + 1, Called);
            }
          }
          if (WantsValue)
            Own.Context.push_back(Folded);
          Cond Covered =
              observe(Item, children(Item, Free, Own) & Callee.When, Own);
          for (auto [O, When] :
               WantsValue ? Item.Covers : Cases<const Observation *>())
            Folded.set(reinterpret_cast<uintptr_t>(O), When);
          for (auto [What, When] : Own.Children[0].Is)
            if (What->has(Fact::RunTime))
              Constant -= When;
          return Covered;
        });
      });
  F.Context = {Count, Folded};
  // A call of a built-in function can be a constant, if its arguments are.
  if (N.slot(0)->Nodes[0]->Kind == NodeKind::Name &&
      S.spelling(N.slot(0)->Nodes[0]->Parts[0].Token).starts_with("__builtin"))
    F.Context.emplace_back(1, Constant);
  Cond When = observe(N, All, F);
  for (auto [O, Covered] : N.Covers)
    if (O->Constant && WantsValue)
      N.Constant.set({Integer(*O->Constant), Cond::always()}, Covered);
  for (auto [What, Called] : Callee.Is)
    if (What->has(Fact::NoReturn))
      Live -= Called;
  return When;
}

Cond Coverer::strings(Node &N, Cond Context) {
  Slot &Pieces = *N.slot(0);
  Cond When =
      observe(N,
              tile(Pieces, Context,
                   [&](Node &Item, Cond Free) { return node(Item, Free); }),
              {});
  if (!WantsLength && !WantsValue)
    return When;
  // From the end, so that each sum shares the BDD of the one after it.
  Integer Length(1);
  for (const Node *Piece : llvm::reverse(Pieces.Nodes)) {
    TokenId T = Piece->Parts[0].Token;
    Length =
        Length + Integer::select(S.Tokens[T].When.given(Context),
                                 Integer(int64_t(stringLength(S.spelling(T)))),
                                 Integer(0));
  }
  N.Constant = {Length, When};
  return When;
}

} // namespace reconfigure
