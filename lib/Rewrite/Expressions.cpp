//===- Expressions.cpp - A choice between expressions ---------------------===//
//
//     f(SIZE)     =>     f(cfg_BIG ? 15 : 10)
//     g(ONE)      =>     g(cfg_WIDE ? (long)1u : (long)1)
//
// A choice stays where a value is wanted and all alternatives come to one type
// there. An object, or a value of several types, moves it further up.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

Cases<const Type *> Rules::converted(const Node &N, unsigned Index) {
  Cases<const Type *> Types;
  for (auto [O, When] : N.Covers)
    Types.add(Index < O->Converted.size() ? O->Converted[Index] : nullptr,
              When);
  return Types;
}

void Rules::parenthesize(size_t From) {
  Code Inner = take(From);
  // One name, or one pair of brackets around everything, needs no more.
  int Open = 0;
  bool Closed = Inner.size() == 1 && Inner[0].What == Fragment::Token;
  for (const Fragment &F : Inner) {
    if (F.What != Fragment::Token ||
        S.Tokens[F.At].Kind == TokenKind::Punctuation)
      Open += int(spelling(S, F).count('(')) - int(spelling(S, F).count(')'));
    if (Open <= 0) {
      Closed |= &F == &Inner.back() && spelling(S, Inner[0]).starts_with("(") &&
                Inner.size() > 1;
      break;
    }
  }
  if (Closed)
    return append(Inner);
  prefixed(Fragment::Before, "(", Inner);
  text(")");
}

void Rules::conditional(const Variants &All, Cond Context) {
  if (All.size() < 2)
    return All.empty() ? text("0") : append(All[0].Text);
  for (const Variant &Each : All) {
    bool First = &Each == All.begin(), Last = &Each == &All.back();
    std::string Test =
        Last ? "" : guard(Each.When, Context, /*Operand=*/true) + " ? ";
    if (!First)
      text(" : ");
    prefixed(Fragment::Before, (First ? "(" : "") + Test, Each.Text);
    Context -= Each.When;
  }
  text(")");
}

/// Whether taking its value reads an object.
bool Rules::reads(const Slot &From, Cond Context) {
  return llvm::any_of(factsOf(From, Context), [](auto &C) {
    return C.Value->Is == Fact::Object && !C.Value->Ty->isArray() &&
           C.Value->Ty->Is != Type::Function;
  });
}

void Rules::constant(const Slot &From, Cond Context) {
  auto Write = [&] {
    if (const Node *Only = pick(From.Nodes, Context))
      node(*Only, Context);
  };
  llvm::SaveAndRestore Constant(How.Constant, true);
  llvm::SaveAndRestore Inside(InExpression, true);
  llvm::SaveAndRestore Reads(How.Reads, reads(From, Context));
  Value Known = valueOf(From, Context);
  Cases<const Fact *> Facts = factsOf(From, Context);
  if (Known.Layout || !covers(Known.Known, Context) ||
      llvm::any_of(Facts, [](auto &C) { return !C.Value->Ty->isInteger(); }))
    return Write();
  if (attempt(Write))
    return;
  // There is a copy for each value, however many ways lead to it.
  auto Values = Known.Bits.values(Context, Options.MaxVariants);
  const int64_t *Only = Values ? pick(*Values, Context) : nullptr;
  const Fact *What = Only ? pickFact(Facts, Context) : nullptr;
  if (!Values)
    splitOn(Known.Bits.equals(
        Integer(Known.Bits.at(Valid.witness(Context & Sound)))));
  else if (What)
    write(Fragment::Replacement, firstToken(*From.Nodes[0], Context),
          number(*Only, What->Ty));
}

void Rules::expression(const Slot &From, Cond Context,
                       const Cases<const Type *> &Converted) {
  if (failed())
    return;
  Use Wanted = From.How;
  if (Wanted == Use::Bound || Wanted == Use::Length) {
    Cond Variable;
    for (auto [What, When] : factsOf(From, Context))
      Variable |=
          What->has(Fact::RunTime) && !covers(valueOf(From, When).Known, When)
              ? When
              : Cond::never();
    if (!decide(Variable, Context) || How.Constant)
      return constant(From, Context);
    // An absent array still needs a valid length.
    if (std::optional<Cond> Present = How.Guarded) {
      llvm::SaveAndRestore Unguarded(How.Guarded, {});
      size_t Start = Out.size();
      expression(From, Context, Converted);
      parenthesize(Start);
      return prefixed(
          Fragment::Before,
          "!" + guard(*Present, ScopeContext, true) + " ? 1 : ", take(Start));
    }
    Wanted = Use::Value;
  }
  if (Wanted == Use::Constant)
    return constant(From, Context);

  llvm::SaveAndRestore Saved(How);
  llvm::SaveAndRestore Inside(InExpression, true);
  How.Guarded.reset();
  How.Measures |= How.Constant && Wanted == Use::Unevaluated;
  How.Constant &= Wanted != Use::Unevaluated;
  if (How.Constant && Wanted <= Use::Discard)
    How.Reads = reads(From, Context);
  How.Tested = Wanted == Use::Inherit
                   ? How.Tested
                   : Wanted == Use::Truth || Wanted == Use::Discard;
  if (How.Pure) {
    Value Known = valueOf(From, Context);
    const Fact *What = pickFact(factsOf(From, Context), Context);
    if (!What)
      return;
    bool Computed = llvm::all_of(From.Nodes, [](const Node *N) {
      return N->Kind <= NodeKind::Conditional &&
             (N->Kind != NodeKind::Unary || N->Operator == word::Minus ||
              N->Operator == word::Tilde || N->Operator == word::Bang);
    });
    if (covers(Known.Known, Context) &&
        (!Computed || Known.Bits.values(Context, FewVariants)))
      return text(integer(Known.Bits, Context, What->Ty));
    if (!Computed)
      return cannot(From.Begin, "this constant has too many values");
  }

  Checkpoint Start = checkpoint();
  if (const Node *Only = pick(From.Nodes, Context))
    node(*Only, Context);
  if (!Split || How.Constant || Wanted > Use::Discard)
    return;
  Cond By = *std::exchange(Split, std::nullopt);
  rollBack(Start);
  if (Wanted == Use::Value && !hasOneType(From, Context, Converted))
    return splitOn(By);
  choice(From, Context,
         Wanted == Use::Value ? Converted : Cases<const Type *>());
}

/// Whether a choice here gives its user the same value in each alternative. If
/// it would after a split by the type that is wanted, asks for that.
bool Rules::hasOneType(const Slot &From, Cond Context,
                       const Cases<const Type *> &Converted) {
  const Type *const *To = pick(Converted, Context);
  if (!To || !*To)
    return false;
  for (const Tag *Each : (*To)->Tags)
    pickTag(Each, Context);
  bool Casts = (*To)->isBasic();
  return !failed() && llvm::all_of(factsOf(From, Context), [&](auto &C) {
    const Type *Own = C.Value->Ty->Decayed;
    // Only a constant 0 converts to a pointer without a cast.
    return !possible(C.When) || Own == *To || (Casts && Own->isScalar()) ||
           (Own->Is == Type::Pointer && (*To)->Is == Type::Pointer &&
            Own->Inner->Unqualified == (*To)->Inner->Unqualified);
  });
}

void Rules::choice(const Slot &From, Cond Context,
                   const Cases<const Type *> &Converted) {
  const Type *const *To = pick(Converted, Context);
  Cases<const Fact *> Facts;
  for (auto [What, When] : factsOf(From, Context))
    if (possible(When))
      Facts.add(What, When);
  bool Alike = llvm::all_of(Facts, [&](auto &C) {
    const Fact &First = *Facts[0].Value;
    return C.Value->Ty->Decayed == First.Ty->Decayed &&
           C.Value->Width == First.Width && (To || First.Ty->Tags.empty());
  });

  Variants All = collect(Context, From.Begin, [&](Cond When) {
    const Node *Only = pick(From.Nodes, When);
    const Fact *What =
        Only && !Alike ? pickFact(Only->Facts, When) : Facts[0].Value;
    if (!Only || !What)
      return;
    size_t Start = Out.size();
    node(*Only, When);
    const Type *Own = What->Ty->Decayed;
    std::string Cast =
        !To ? (Alike                    ? ""
               : From.How == Use::Truth ? "!!"
                                        : "(void)")
        : (*To)->isBasic() && (Own->Is == Type::Pointer
                                   ? Own != *To && !Alike
                                   : (!Alike && (Own != *To || What->Width)) ||
                                         (*To)->Is == Type::Pointer)
            ? "(" + (*To)->Text + ")"
            : "";
    bool Loose =
        Only->Kind == NodeKind::Expression ||
        Only->Kind == NodeKind::Conditional ||
        (Only->Kind == NodeKind::Binary && Only->Operator == word::Comma) ||
        (Only->Kind == NodeKind::Chain && Only->Operator == 1);
    if (Loose || (!Cast.empty() && (Only->Kind == NodeKind::Binary ||
                                    Only->Kind == NodeKind::Chain)))
      parenthesize(Start);
    if (!Cast.empty())
      prefixed(Fragment::Before, Cast, take(Start));
  });
  conditional(All, Context);
}

/// A null pointer constant stays one, for `?:` gives it another type.
void Rules::cast(const Node &N, Cond Context) {
  Cond Null;
  for (auto [What, When] : N.Facts)
    Null |= What->has(Fact::NullPointer) ? When : Cond::never();
  if (!decide(Null, Context))
    return parts(N, Context);
  parts(N, Context, 0, N.Parts.size() - 1);
  llvm::SaveAndRestore Saved(How, Mode{.Early = How.Early});
  constant(*N.lastSlot(), Context);
}

void Rules::literal(const Node &N, Cond Context) {
  TokenId At = N.Parts[0].Token;
  if (N.Operator == word::Func && inRenamedFunction() &&
      !S.spelling(At).contains("PRETTY"))
    return write(Fragment::Replacement, At,
                 quoted(Words[InFunction.As->Original]));
  if (!S.Tokens[At].FeatureValue || How.Constant)
    return parts(N, Context);
  if (const Fact *What = pickFact(N.Facts, Context)) {
    Feature Described = Valid.model().lookup(S.spelling(At));
    bool Wide = Described.Low <= INT32_MIN || Described.High > INT32_MAX;
    std::string Name = Result.FeaturePrefix + Described.Name;
    write(Fragment::Replacement, At,
          Wide ? "((" + What->Ty->Text + ")" + Name + ")" : Name);
  }
}

void Rules::size(const Node &N, Cond Context) {
  if (attempt([&] { parts(N, Context); }) || failed())
    return;
  // The size of an array with many lengths, or of a string with many pieces.
  const Node *Operand = N.Parts.size() == 2 && N.Operator == word::Sizeof
                            ? pick(N.slot(0)->Nodes, Context)
                            : nullptr;
  while (Operand && Operand->Kind == NodeKind::Paren)
    Operand = pick(Operand->slot(0)->Nodes, Context);
  const Fact *What =
      Operand && !How.Constant ? pickFact(N.Facts, Context) : nullptr;
  TokenId At = N.Parts[0].Token;
  if (What && Operand->Kind == NodeKind::Strings)
    return write(Fragment::Replacement, At,
                 "((" + What->Ty->Text + ")(" +
                     stringLengthText(*Operand, Context) + "))");
  if (What && Operand->Kind == NodeKind::Name) {
    Cases<Copy *> All = bindings(wordAt(Operand->Parts[0].Token), Context);
    if (Copy *const *Only = pick(All, Context);
        Only && *Only && !(*Only)->Pool.empty())
      return write(Fragment::Replacement, At,
                   "((" + What->Ty->Text + ")" + (*Only)->Length +
                       " * sizeof *" + (*Only)->Name + ")");
  }
  parts(N, Context);
}

std::string Rules::pure(const Slot &From, Cond Context) {
  llvm::SaveAndRestore Saved(How, Mode{.Pure = true});
  Slot AsValue = From;
  AsValue.How = Use::Place;
  size_t Start = Out.size();
  conditional(collect(Context, From.Begin,
                      [&](Cond When) {
                        size_t Own = Out.size();
                        expression(AsValue, When);
                        parenthesize(Own);
                      }),
              Context);
  return flatten(S, take(Start));
}

} // namespace reconfigure
