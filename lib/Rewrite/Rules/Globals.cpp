//===- Globals.cpp - Declarations at file scope ---------------------------===//
//
//     static int limit = SIZE;    =>    static int limit_1 = 15;
//                                       static int limit_2 = 10;
//
// A name has a copy for each type, and while they are few, for each
// initializer. Past that, or if other units share it, it stays one object and
// is initialized dynamically, before the program's own constructors.
//
//===----------------------------------------------------------------------===//

#include "Rules/Attributes.h"
#include "Rules/Declarations.h"
#include "Rules/Expressions.h"
#include "Rules/Initializers.h"
#include "Rules/Sections.h"
#include "Rules/Vectors.h"
#include "clang/Basic/CharInfo.h"

namespace reconfigure::rewriting {

using NotedInitializers = std::vector<std::pair<std::string, Cond>>;

/// Writes the first variant of the initializer, and returns them all. If they
/// are several, SymbolTable::refinePlan() sees to it.
static NotedInitializers emitStaticInitializer(Pass &P, const InitDeclarator &D,
                                               const Copy &C,
                                               const Context &Outer) {
  NotedInitializers All;
  auto Write = [&](const Context &Part) -> Status {
    auto Start = P.Out.position();
    P.Out.token(D.Assign);
    TRY(emitInitializer(P, *D.Init, C.What->Ty, Part));
    All.emplace_back(flatten(P.S, P.Out.since(Start)), Part.When);
    if (All.size() > 1)
      P.Out.take(Start);
    return success();
  };
  SymbolPlan &Plan = P.Unit.Symbols;
  // The linker marks the ends of a section whose name is an identifier. That is
  // a list which many objects add to.
  std::string Section = sectionOf(P.S, D);
  Context Ctx = Outer.with(Mode{
      .Constant = true,
      .Vector = !Section.empty() && !clang::isValidAsciiIdentifier(Section)});
  if (!canInitDynamically(P.Tree, *C.What, D.Init))
    Plan.keepStaticInit(C.Original);
  if (Plan.needsStaticInit(C.Original)) {
    if (listsRunTimeRecord(P, C.What->Ty, D.Init) &&
        P.Unit.Records.requireCopies(C.What->Ty->held()))
      return {};
    P.Split.forEachVariant(Ctx, D.name(), Write);
  } else if (!P.Split.tryVariants(Ctx, D.name(), FewVariants, Write)) {
    Plan.useDynamicInit(C.Original);
    return {};
  }
  return All;
}

static void markDeclared(Pass &P, const InitDeclarator &D, Copy &C, Cond When) {
  if (D.In.Where == DeclarationScope::File)
    C.Declared.set(P.Log, true);
  else
    P.Locals.bind(C, When);
}

/// Another unit's object takes the place of a weak one, which is only declared.
static Status emitOverridden(Pass &P, const InitDeclarator &D, Copy &C,
                             const Context &Ctx) {
  D.In.close();
  auto Start = P.Out.position();
  TRY(D.In.beginDeclarator(Ctx));
  if (!mentions(P.S, P.Out.since(Start), "extern"))
    P.Out.prefix(Start, "extern ");
  std::string Length =
      D.Init ? TRY(explicitLength(P, D, *C.Constant, Ctx.When)) : "";
  TRY(emitDeclarator(P, D.Head, DeclaredAs::copy(C, Length), Ctx));
  D.In.close();
  markDeclared(P, D, C, Ctx.When);
  return success();
}

/// Writes the specifiers and the declarator, and returns their attributes.
static Result<SemanticAttributes> emitGlobalHead(Pass &P,
                                                 const InitDeclarator &D,
                                                 const Copy &C,
                                                 const Context &Outer) {
  std::string Typedefs;
  Context Ctx = Outer.with(&Context::AttributedTypedefs, &Typedefs);
  auto Start = P.Out.position();
  TRY(D.In.beginDeclarator(Ctx, C.DynamicInit ? &D.Head : nullptr));
  std::string Length = C.DynamicInit && D.Init
                           ? TRY(explicitLength(P, D, *C.Constant, Ctx.When))
                           : "";
  TRY(emitDeclarator(P, D.Head, DeclaredAs::copy(C, Length), Ctx));
  bool Shared =
      C.What->Is == Fact::Function && !P.Configs.covers(Ctx.When, C.When);
  SemanticAttributes Own =
      settleAttributes(P, Start, Shared ? Hints::Drop : Hints::Keep, Typedefs);
  if (Own.LostExport)
    P.Out.text(ExportAttribute.rtrim());
  // A length that depends on a layout is known only by its text.
  for (const Part &Each : D.Head.Parts)
    if (Each.Child && Each.Child->How == Use::Length &&
        valueOf(*Each.Child, Ctx.When).Layout) {
      auto Bound = P.Out.position();
      TRY(emitConstant(P, *Each.Child, Ctx));
      Own.Text += "[" + flatten(P.S, P.Out.take(Bound));
    }
  return Own;
}

static bool isAnyWritten(const Copy::Texts &All) {
  return llvm::any_of(All, [](auto &Each) { return !Each.second->isNever(); });
}

static Status emitGlobalCopy(Pass &P, const InitDeclarator &D, Copy &C,
                             const Context &Outer) {
  if (C.Backing)
    return emitBackedArray(P, D, C, Outer);
  if ((C.Overridden || C.SharesSymbol) && C.What->Is != Fact::Function)
    return emitOverridden(P, D, C, Outer);
  Context Ctx = Outer.with(&Mode::Guarded, std::nullopt);
  Transaction Declaration(P.Out);
  SemanticAttributes Attributes = TRY(emitGlobalHead(P, D, C, Ctx));

  // A header that is reached by two routes declares everything twice.
  std::string Text =
      D.In.openSpecifiers() + flatten(P.S, P.Out.since(Declaration.start()));
  Cond Same = *C.Declarations[Text];
  bool IsStatic = D.Init && !C.DynamicInit;
  bool Repeats = IsStatic ? isAnyWritten(C.Initializers)
                 : C.What->Is == Fact::Typedef
                     ? isAnyWritten(C.Declarations)
                     : D.In.Where == DeclarationScope::File &&
                           !Same.isNever() && !Same.meets(Ctx.When);
  NotedInitializers Initializers;
  if (IsStatic)
    Initializers = emitStaticInitializer(P, D, C, Ctx);
  if (Repeats)
    Declaration.rollBack();
  Declaration.commit();

  for (const auto &[Value, When] : Initializers)
    noteText(P.Log, C.Initializers, Value, When);
  noteText(P.Log, C.Declarations, Text, Ctx.When);
  noteAttributes(P, C, Attributes, Ctx.When);
  warnOfAttributes(P, Attributes, D.name());
  emitSectionEntry(P, D, C, Attributes, C.Defined & Ctx.When);
  markDeclared(P, D, C, Ctx.When);
  return D.Init && C.DynamicInit ? emitInitOnce(P, D, C, Ctx) : success();
}

void emitGlobal(Pass &P, const InitDeclarator &D, const Context &Ctx) {
  if (D.name() == NoToken)
    return;
  if (D.Init && !sectionOf(P.S, D).empty())
    P.Unit.Symbols.abandonDynamicInit(P.wordAt(D.name()));
  for (Copy *C : P.Symbols.copies(P.wordAt(D.name()))) {
    Context Own = Ctx.within(Ctx.When & C->When);
    if (!P.Configs.possible(Own.When))
      continue;
    auto Write = [&](const Context &Part) {
      return emitGlobalCopy(P, D, *C, Part);
    };
    if (!C->DynamicInit)
      P.Split.forEachVariant(Own, D.name(), Write);
    else if (!P.Split.tryVariants(Own, D.name(), P.Options.MaxVariants, Write))
      P.Unit.Symbols.abandonDynamicInit(C->Original);
  }
}

} // namespace reconfigure::rewriting
