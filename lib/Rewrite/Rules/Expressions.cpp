//===- Expressions.cpp - A choice between expressions ---------------------===//
//
//     f(SIZE)     =>     f(cfg_BIG ? 15 : 10)
//     g(ONE)      =>     g(cfg_WIDE ? (long)1u : (long)1)
//
// A choice stays where a value is wanted and all alternatives come to one type
// there. An object, or a value of several types, moves it further up.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/Functions.h"

namespace reconfigure::rewriting {

Cases<const Type *> convertedTypes(const Node &N, unsigned Index) {
  Cases<const Type *> Types;
  for (auto [O, When] : N.Covers)
    Types.add(Index < O->Converted.size() ? O->Converted[Index] : nullptr,
              When);
  return Types;
}

/// Whether taking its value reads an object.
static bool readsObject(const Slot &From, Cond When) {
  return llvm::any_of(factsOf(From, When), [](auto &C) {
    return C.Value->Is == Fact::Object && !C.Value->Ty->isArray() &&
           C.Value->Ty->Is != Type::Function;
  });
}

Status emitConstant(Pass &P, const Slot &From, const Context &Outer) {
  Context Ctx = Outer;
  Ctx.InExpression = Ctx.How.Constant = true;
  Ctx.How.Reads = readsObject(From, Ctx.When);
  Value Known = valueOf(From, Ctx.When);
  Cases<const Fact *> Facts = factsOf(From, Ctx.When);
  // A value that follows from a layout is the output's too, unless that may be
  // a merged one.
  bool Foreign = Known.Layout && (!P.Unit.Records.anyRunTime() ||
                                  P.Tree.guesses(From.Begin, From.End));
  if (Foreign || !P.Configs.covers(Known.Known, Ctx.When) ||
      llvm::any_of(Facts, [](auto &C) { return !C.Value->Ty->isInteger(); }))
    return emitOnly(P, From, Ctx);
  if (P.Split.attempt([&] { return emitOnly(P, From, Ctx); }).ok())
    return success();

  // There is a copy for each value, however many ways lead to it.
  auto Values = Known.Bits.values(Ctx.When, P.Options.MaxVariants);
  if (!Values) {
    Point Any = P.Configs.space().witness(Ctx.When & P.Configs.supported());
    return Failure::split(Known.Bits.equals(Integer(Known.Bits.at(Any))));
  }
  if (const int64_t *Only = TRY(P.Configs.pick(*Values, Ctx.When)))
    if (const Fact *What = TRY(P.Tags.pickFact(Facts, Ctx.When)))
      P.Out.replace(firstToken(*From.Nodes[0], Ctx.When),
                    integerLiteral(*Only, What->Ty));
  return success();
}

/// Whether a choice here gives its user the same value in each alternative. If
/// it would after a split by the type that is wanted, asks for that.
static Result<bool> convertsAlike(Pass &P, const Slot &From, Cond When,
                                  const Cases<const Type *> &Converted) {
  const Type *const *Only = TRY(P.Configs.pick(Converted, When));
  if (!Only || !*Only)
    return false;
  const Type *To = *Only;
  TRY(P.Tags.requireOneType(To, When));
  return llvm::all_of(factsOf(From, When), [&](auto &C) {
    const Type *Own = C.Value->Ty->Decayed;
    // Only a constant 0 converts to a pointer without a cast.
    return !P.Configs.possible(C.When) || Own == To ||
           (To->isBasic() && Own->isScalar()) ||
           (Own->Is == Type::Pointer && To->Is == Type::Pointer &&
            Own->Inner->Unqualified == To->Inner->Unqualified);
  });
}

/// The cast that an alternative needs so that `?:` does not change its value.
/// \p To is null if that is only tested or dropped. \p Alike says that all the
/// alternatives have one type.
static std::string castInChoice(const Fact &What, const Type *To, Use How,
                                bool Alike) {
  if (!To)
    return Alike ? "" : How == Use::Truth ? "!!" : "(void)";
  const Type *Own = What.Ty->Decayed;
  bool Needed =
      Own->Is == Type::Pointer
          ? !Alike && Own != To
          : (!Alike && (Own != To || What.Width)) || To->Is == Type::Pointer;
  return Needed && To->isBasic() ? "(" + To->Text + ")" : "";
}

/// Whether \p N binds less tightly than the cast or `?:` around it.
static bool needsBrackets(const Node &N, bool IsCast) {
  constexpr unsigned CommaPrecedence = 1;
  switch (N.Kind) {
  case NodeKind::Expression:
  case NodeKind::Conditional:
    return true;
  case NodeKind::Binary:
    return IsCast || N.Operator == word::Comma;
  case NodeKind::Chain:
    return IsCast || N.Operator == CommaPrecedence;
  default:
    return false;
  }
}

/// Writes the variants of \p From with `?:`, each converted to \p To, if given.
static void emitChoice(Pass &P, const Slot &From, const Context &Ctx,
                       const Type *To) {
  Cases<const Fact *> Facts;
  for (auto [What, When] : factsOf(From, Ctx.When))
    if (P.Configs.possible(When))
      Facts.add(What, When);
  bool Alike = llvm::all_of(Facts, [&](auto &C) {
    const Fact &First = *Facts[0].Value;
    return C.Value->Ty->Decayed == First.Ty->Decayed &&
           C.Value->Width == First.Width && (To || First.Ty->Tags.empty());
  });
  // Pointers to two copies of a record are not alike in the output.
  if (Alike && To && !Facts.empty() && To != Facts[0].Value->Ty->Decayed)
    Alike = P.Tags.requireOneType(Facts[0].Value->Ty->Decayed, Ctx.When).ok();

  auto Alternative = [&](const Context &Part) -> Status {
    const Node *Only = TRY(P.Configs.pick(From.Nodes, Part.When));
    if (!Only)
      return success();
    const Fact *What =
        Alike ? Facts[0].Value : TRY(P.Tags.pickFact(Only->Facts, Part.When));
    if (!What)
      return success();
    auto Start = P.Out.position();
    TRY(emitNode(P, *Only, Part));
    std::string Cast = castInChoice(*What, To, From.How, Alike);
    if (needsBrackets(*Only, !Cast.empty()))
      P.Out.parenthesize(Start);
    if (!Cast.empty())
      P.Out.prefix(Start, Cast);
    return success();
  };
  P.Guards.conditional(P.Split.collect(Ctx, From.Begin, Alternative), Ctx.When);
}

/// For the preamble: writes the value of \p From, unless it is better computed
/// from its operands. Returns whether it did.
static Result<bool> emitFolded(Pass &P, const Slot &From, Cond When) {
  Value Known = valueOf(From, When);
  const Fact *What = TRY(P.Tags.pickFact(factsOf(From, When), When));
  if (!What)
    return true;
  bool Computed = llvm::all_of(From.Nodes, [](const Node *N) {
    return N->Kind <= NodeKind::Conditional &&
           (N->Kind != NodeKind::Unary || N->Operator == word::Minus ||
            N->Operator == word::Tilde || N->Operator == word::Bang);
  });
  if (P.Configs.covers(Known.Known, When) &&
      (!Computed || Known.Bits.values(When, FewVariants))) {
    P.Out.text(P.Guards.integer(Known.Bits, When, What->Ty));
    return true;
  }
  if (!Computed)
    return Failure::unsupported(From.Begin,
                                "this constant has too many values");
  return false;
}

/// Writes an expression that C does not itself require to be constant.
static Status emitOperand(Pass &P, const Slot &From, Use Wanted,
                          const Context &Outer,
                          const Cases<const Type *> &Converted) {
  Context Ctx = Outer;
  Mode &How = Ctx.How;
  bool TakesValue = Wanted <= Use::Discard;
  Ctx.InExpression = true;
  How.Guarded.reset();
  if (Wanted == Use::Unevaluated)
    How.Measures |= std::exchange(How.Constant, false);
  if (How.Constant && TakesValue)
    How.Reads = readsObject(From, Ctx.When);
  if (Wanted != Use::Inherit)
    How.Tested = Wanted == Use::Truth || Wanted == Use::Discard;
  if (How.Standalone && TRY(emitFolded(P, From, Ctx.When)))
    return success();
  if (How.Constant || !TakesValue)
    return emitOnly(P, From, Ctx);

  Status Whole = P.Split.attempt([&] { return emitOnly(P, From, Ctx); });
  if (!Whole.needsSplit())
    return Whole;
  const Type *To = nullptr;
  if (Wanted == Use::Value) {
    if (!TRY(convertsAlike(P, From, Ctx.When, Converted)))
      return Whole;
    To = *TRY(P.Configs.pick(Converted, Ctx.When));
  }
  emitChoice(P, From, Ctx, To);
  return success();
}

/// An array's length is a constant, unless the array is of variable length.
static Status emitBound(Pass &P, const Slot &From, const Context &Ctx,
                        const Cases<const Type *> &Converted) {
  Cond Variable;
  for (auto [What, When] : factsOf(From, Ctx.When))
    if ((What->has(Fact::RunTime) || readsObject(From, When)) &&
        !P.Configs.covers(valueOf(From, When).Known, When))
      Variable |= When;
  if (!TRY(P.Configs.decide(Variable, Ctx.When)) || Ctx.How.Constant)
    return emitConstant(P, From, Ctx);
  auto Start = P.Out.position();
  TRY(emitOperand(P, From, Use::Value, Ctx, Converted));
  // An absent array still needs a valid length.
  if (Ctx.How.Guarded) {
    P.Out.parenthesize(Start);
    P.Out.prefix(Start,
                 "!" + P.Guards.operand(*Ctx.How.Guarded, P.Locals.when()) +
                     " ? 1 : ");
  }
  return success();
}

Status emitExpression(Pass &P, const Slot &From, const Context &Ctx,
                      const Cases<const Type *> &Converted) {
  if (From.How == Use::Bound || From.How == Use::Length)
    return emitBound(P, From, Ctx, Converted);
  if (From.How == Use::Constant)
    return emitConstant(P, From, Ctx);
  return emitOperand(P, From, From.How, Ctx, Converted);
}

std::string standaloneText(Pass &P, const Slot &From, const Context &Ctx) {
  Slot Whole = usedAs(From, Use::Place);
  Variants All = P.Split.collect(Ctx.with(Mode{.Standalone = true}), From.Begin,
                                 [&](const Context &Part) -> Status {
                                   auto Own = P.Out.position();
                                   TRY(emitExpression(P, Whole, Part));
                                   P.Out.parenthesize(Own);
                                   return success();
                                 });
  auto Start = P.Out.position();
  P.Guards.conditional(All, Ctx.When);
  return flatten(P.S, P.Out.take(Start));
}

/// A null pointer constant stays one, for `?:` gives it another type.
Status emitCast(Pass &P, const Node &N, const Context &Ctx) {
  Cond Null;
  for (auto [What, When] : N.Facts)
    if (What->has(Fact::NullPointer))
      Null |= When;
  if (!TRY(P.Configs.decide(Null, Ctx.When)))
    return emitParts(P, N, Ctx);
  TRY(emitParts(P, N, Ctx, 0, N.Parts.size() - 1));
  return emitConstant(P, *N.lastSlot(), Ctx.nested());
}

/// In a function that has been renamed, its original name as a string.
static std::optional<std::string> originalFunctionName(Pass &P,
                                                       const Context &Ctx) {
  const Copy *As = Ctx.Function->As;
  if (!As || As->Name == P.Words[As->Original])
    return std::nullopt;
  return quoted(P.Words[As->Original]);
}

Status emitLiteral(Pass &P, const Node &N, const Context &Ctx) {
  TokenId At = N.Parts[0].Token;
  if (N.Operator == word::Func && P.S.spelling(At) != "__PRETTY_FUNCTION__")
    if (std::optional<std::string> Name = originalFunctionName(P, Ctx)) {
      P.Out.replace(At, *Name);
      return success();
    }
  if (!P.S.Tokens[At].FeatureValue || Ctx.How.Constant)
    return emitParts(P, N, Ctx);
  if (const Fact *What = TRY(P.Tags.pickFact(N.Facts, Ctx.When))) {
    Feature Described = P.Configs.space().model().lookup(P.S.spelling(At));
    bool Wide = Described.Low <= INT32_MIN || Described.High > INT32_MAX;
    std::string Name = P.Guards.feature(Described.Name);
    P.Out.replace(At, Wide ? "((" + What->Ty->Text + ")" + Name + ")" : Name);
  }
  return success();
}

Status emitOtherExpression(Pass &P, const Node &N, const Context &Ctx) {
  const Part &First = N.Parts[0];
  if (!First.Child && P.S.spelling(First.Token) == "__builtin_FUNCTION")
    if (std::optional<std::string> Name = originalFunctionName(P, Ctx)) {
      P.Out.replace(First.Token, "((const char *)" + *Name + ")");
      return success();
    }
  return emitParts(P, N, Ctx);
}

Status emitSize(Pass &P, const Node &N, const Context &Ctx) {
  if (P.Split.attempt([&] { return emitParts(P, N, Ctx); }).ok())
    return success();
  // The size of an array with many lengths, or of a string with many pieces.
  const Node *Operand = nullptr;
  if (N.Parts.size() == 2 && N.Operator == word::Sizeof)
    Operand = TRY(P.Configs.pick(N.slot(0)->Nodes, Ctx.When));
  while (Operand && Operand->Kind == NodeKind::Paren)
    Operand = TRY(P.Configs.pick(Operand->slot(0)->Nodes, Ctx.When));
  const Fact *What = Operand && !Ctx.How.Constant
                         ? TRY(P.Tags.pickFact(N.Facts, Ctx.When))
                         : nullptr;
  std::string Size;
  if (What && Operand->Kind == NodeKind::Strings) {
    Size = "(" + stringSizeText(P, *Operand, Ctx.When) + ")";
  } else if (What && Operand->Kind == NodeKind::Name) {
    const Copy *C =
        TRY(P.Symbols.resolve(P.wordAt(Operand->Parts[0].Token), Ctx.When));
    if (C && C->Backing)
      Size = (C->Backing->LengthName + " * sizeof *" + C->Name).str();
  }
  if (Size.empty())
    return emitParts(P, N, Ctx);
  P.Out.replace(N.Parts[0].Token, "((" + What->Ty->Text + ")" + Size + ")");
  return success();
}

} // namespace reconfigure::rewriting
