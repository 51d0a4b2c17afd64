//===- Locals.cpp - Declarations in a block -------------------------------===//
//
//     #ifdef A
//     const int t = ticket();     =>     const int t = cfg_A ? ticket() : 0;
//     #endif
//
// An optional variable is always declared, but its initializer runs only where
// it is present, and in its turn. One without an initializer still has none.
//
//===----------------------------------------------------------------------===//

#include "Rules/Attributes.h"
#include "Rules/Declarations.h"
#include "Rules/Initializers.h"
#include "Rules/Labels.h"
#include "Rules/Sections.h"
#include "Rules/Vectors.h"

namespace reconfigure::rewriting {

static bool isConstexpr(const Stream &S, const Slot &List, Cond Context) {
  return llvm::any_of(List.Nodes, [&](const Node *N) {
    return N->Kind == NodeKind::Specifiers && N->When.meets(Context) &&
           llvm::any_of(N->Parts, [&](const Part &P) {
             return !P.Child && P.Does == Role::None &&
                    S.spelling(P.Token) == "constexpr";
           });
  });
}

/// Whether the rest of the block can tell a variable-length array from another:
/// by its type, or because its end frees what alloca gave.
static bool needsFixedLength(const Stream &S, TokenId At, TokenId BlockEnd) {
  auto WordAt = [&](TokenId T) { return S.Tokens[T].Text; };
  // Keywords and builtins have several spellings, such as `__typeof__`.
  auto Is = [&](TokenId T, llvm::StringRef Stem) {
    return S.spelling(T).contains(Stem);
  };
  for (TokenId T = At + 4; T + 1 < BlockEnd; ++T) {
    if (S.spelling(T) == "alloca" || Is(T, "__builtin_alloca"))
      return true;
    if (WordAt(T) != WordAt(At))
      continue;
    // ARRAY_SIZE asks only whether it is a pointer.
    if ((Is(T - 2, "typeof") && WordAt(T + 1) == word::RParen &&
         !(Is(T - 4, "types_compatible") &&
           Is(std::min(T + 3, BlockEnd), "typeof"))) ||
        (WordAt(T - 1) == word::Amp && Is(T - 3, "_Generic")))
      return true;
  }
  return false;
}

/// Keeps the initializer that gives a variable its type from running where the
/// variable is absent. Its declarator starts at \p From.
static void guardDeduced(Pass &P, Emitter::Position From, Cond When) {
  Code Text = P.Out.take(From);
  auto Assign = llvm::find_if(
      Text, [&](const Fragment &F) { return spelling(P.S, F) == "="; });
  size_t Head = std::min<size_t>(Assign - Text.begin() + 1, Text.size());
  llvm::ArrayRef<Fragment> Value = llvm::ArrayRef(Text).drop_front(Head);
  std::string Type = "(__typeof__(((void)0, " + flatten(P.S, Value) + ")))";
  P.Out.append(llvm::ArrayRef(Text).take_front(Head));
  P.Out.prefixed(Type + "(" + P.Guards.operand(When, P.Locals.when()) + " ? (",
                 Value);
  P.Out.text(") : " + Type + "{0})");
}

/// The context for a local's own text.
static Context localContext(Pass &P, const Fact &What, const Context &Outer) {
  Context Ctx = Outer.nested();
  if (!P.Configs.covers(Ctx.When, P.Locals.when()) && !What.has(Fact::Static))
    Ctx.How.Guarded = Ctx.When;
  return Ctx;
}

static Copy &newLocal(Pass &P, const InitDeclarator &D, const Fact &What,
                      Cond When) {
  Copy &C = P.Locals.create(D.name(), &What, When);
  C.Constant.set(P.Log, D.Head.Constant);
  return C;
}

/// Writes the specifiers and the declarator, and brings \p C into scope.
/// Returns the attributes of a static object.
static Result<SemanticAttributes> emitLocalHead(Pass &P,
                                                const InitDeclarator &D,
                                                Copy &C, llvm::StringRef Length,
                                                const Context &Ctx) {
  bool Deduced = D.Head.Operator == word::AutoType;
  // Variables that share a deduced type must all have the same one.
  if (Deduced)
    D.In.close();
  auto Start = P.Out.position();
  TRY(D.In.beginDeclarator(Ctx, C.DynamicInit ? &D.Head : nullptr));
  auto Declarator = P.Out.position();
  TRY(emitDeclarator(P, D.Head, DeclaredAs::copy(C, Length), Ctx));
  if (Deduced && Ctx.How.Guarded)
    guardDeduced(P, Declarator, Ctx.When);
  P.Locals.bind(C, Ctx.When);
  if (!C.What->has(Fact::Static))
    return SemanticAttributes();
  SemanticAttributes Attributes = readAttributes(P.S, P.Out.since(Start));
  warnOfAttributes(P, Attributes, D.name());
  return Attributes;
}

/// A copy that keeps its initializer.
static Status emitPlainLocal(Pass &P, const InitDeclarator &D,
                             const Context &Outer) {
  const Fact *What = TRY(P.Tags.pickFact(D.Head.Facts, Outer.When));
  if (!What)
    return success();
  Context Ctx = localContext(P, *What, Outer);
  Copy &C = newLocal(P, D, *What, Ctx.When);
  SemanticAttributes Attributes = TRY(emitLocalHead(P, D, C, "", Ctx));
  if (D.Init) {
    Ctx.How.Constant =
        What->has(Fact::Static) || isConstexpr(P.S, D.In.List, Ctx.When);
    P.Out.token(D.Assign);
    auto Start = P.Out.position();
    TRY(emitInitializer(P, *D.Init, What->Ty, Ctx));
    C.Computed = !Ctx.How.Constant && !isVerbatim(P.Out.since(Start));
  }
  emitSectionEntry(P, D, C, Attributes, Ctx.When);
  return success();
}

/// A copy whose length, or value, is worked out by statements.
static Status emitDynamicLocal(Pass &P, const InitDeclarator &D,
                               const Context &Outer) {
  const Fact *What = TRY(P.Tags.pickFact(D.Head.Facts, Outer.When));
  if (!What)
    return success();
  Context Ctx = localContext(P, *What, Outer);
  bool Static = What->has(Fact::Static),
       IsArray = What->Ty->Is == Type::OpenArray;
  bool Many = IsArray && P.Symbols.hasManyLengths(D.Head.Constant, Ctx.When);
  if (((Static || Many) && canBeJumpedOver(P.S, D.name(), Ctx)) ||
      (Static && !canInitDynamically(P.Tree, *What, D.Init)))
    return Failure::unsupported(D.name(), "it cannot be filled in here");

  Copy &C = newLocal(P, D, *What, Ctx.When);
  C.DynamicInit = D.Init || (Many && Static);
  C.VariableLength = Many && !Static;
  if (Many && Static) {
    P.Symbols.addBackingArrays(C);
    P.Locals.bind(C, Ctx.When);
    return emitBackedArray(P, D, C, Ctx);
  }
  std::string Length;
  if (Many)
    Length = runTimeLength(P, D, Ctx);
  else if (IsArray && D.Init)
    Length = TRY(explicitLength(P, D, *C.Constant, Ctx.When));
  if (Many && Ctx.How.Guarded)
    Length =
        P.Guards.operand(Ctx.When, P.Locals.when()) + " ? " + Length + " : 1";
  SemanticAttributes Attributes = TRY(emitLocalHead(P, D, C, Length, Ctx));
  emitSectionEntry(P, D, C, Attributes, Ctx.When);
  if (!D.Init)
    return success();
  if (Static)
    return emitInitOnce(P, D, C, Ctx);

  bool Clears = Many || !isZeroedWhole(P.Tree, What->Ty, Ctx.When);
  if (!Clears)
    P.Out.text(" = {0}");
  D.In.interrupt();
  if (Clears) {
    P.Startup.requireHelpers();
    P.Out.text("reconfigure_clear(&" + C.Name + ", sizeof " + C.Name + "); ");
  }
  return emitInitStatements(P, D, C, P.Locals.when(), Ctx.nested());
}

/// Chooses between copies and statements, where the local is one \p What.
static Status emitLocalAs(Pass &P, const InitDeclarator &D, const Fact &What,
                          const Context &Ctx) {
  auto Plain = [&](const Context &Part) { return emitPlainLocal(P, D, Part); };
  auto Dynamic = [&](const Context &Part) {
    return emitDynamicLocal(P, D, Part);
  };
  TokenId At = D.name();
  bool Static = What.has(Fact::Static);
  bool Many = What.Ty->Is == Type::OpenArray &&
              P.Symbols.hasManyLengths(D.Head.Constant, Ctx.When);
  bool MayBeDynamic =
      What.Is == Fact::Object && (D.Init || Many) &&
      (Static || !What.Ty->isScalar()) && !What.has(Fact::Register) &&
      !isConstexpr(P.S, D.In.List, Ctx.When) &&
      !(Static && D.Init && !sectionOf(P.S, D).empty()) &&
      !(Many && !Static && needsFixedLength(P.S, At, Ctx.BlockEnd));
  // Copies of a variable split all its uses, which statements do not.
  bool IsList = D.Init && llvm::any_of(D.Init->Nodes, [](const Node *N) {
                  return N->Kind == NodeKind::List;
                });
  unsigned Few = IsList && !Static && What.Ty->Is == Type::Record
                     ? P.Tags.typeKeys(What.Ty, Ctx.When).size()
                     : FewVariants;
  auto AsksForCopies = [&] {
    return listsRunTimeRecord(P, What.Ty, D.Init) &&
           P.Unit.Records.requireCopies(What.Ty->held());
  };
  // Every copy would be cleaned up.
  if (What.has(Fact::Cleanup)) {
    if ((!Many && P.Split.tryVariants(Ctx, At, 1, Plain)) ||
        (MayBeDynamic && P.Split.tryVariants(Ctx, At, 1, Dynamic)) ||
        AsksForCopies())
      return success();
    return Failure::unsupported(
        At, "a variable with a cleanup function cannot have copies");
  }
  bool Done = MayBeDynamic &&
              ((!Many && P.Split.tryVariants(Ctx, At, Few, Plain)) ||
               P.Split.tryVariants(Ctx, At, P.Options.MaxVariants, Dynamic));
  if (!Done && !AsksForCopies())
    P.Split.forEachVariant(Ctx, At, Plain);
  return success();
}

Status emitLocal(Pass &P, const InitDeclarator &D, const Context &Ctx) {
  for (auto [What, When] : D.Head.Facts.within(Ctx.When))
    if (P.Configs.possible(When))
      TRY(emitLocalAs(P, D, *What, Ctx.within(When)));
  return success();
}

} // namespace reconfigure::rewriting
