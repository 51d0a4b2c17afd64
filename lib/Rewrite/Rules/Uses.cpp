//===- Uses.cpp - A use of a name -----------------------------------------===//
//
//     n = STORED;     =>     n_1 = STORED_1();
//
// A use is written as the one copy that it means. Where C needs a constant and
// the output has the value only at run time, it is written as that value.
//
//===----------------------------------------------------------------------===//

#include "Rules/Expressions.h"
#include "Rules/Sections.h"

namespace reconfigure::rewriting {

/// An expression for a name of a system header that another unit defines. The
/// header declares it, but not under the name that it links by.
static std::string systemAlias(Pass &P, Copy &C) {
  bool IsFunction = C.What->Is == Fact::Function;
  std::string Alias = C.Name.str() + "_alias";
  if (!std::exchange(C.HasAlias, true))
    P.Side.Preamble += (IsFunction ? "extern void " + Alias + "(void)"
                                   : "extern char " + Alias) +
                       " __asm__(" + quoted(C.linkName()) + ");\n";
  return ("(*(__typeof__(&" + P.Words[C.Original] + "))&" + Alias + ")").str();
}

static Status emitValueOf(Pass &P, const Copy &C, TokenId At, Cond When) {
  auto Values =
      P.Configs.covers(C.Constant->Known, When) && !C.What->Ty->isArray()
          ? C.Constant->Bits.values(When, P.Options.MaxVariants)
          : std::nullopt;
  if (!Values)
    return Failure::unsupported(
        At,
        "a constant is needed here, and '" + P.S.spelling(At) +
            (C.isRunTimeEnumerator() ? "' has too many values" : "' varies"));
  if (const int64_t *Only = TRY(P.Configs.pick(*Values, When)))
    P.Out.replace(At, integerLiteral(*Only, C.What->Ty));
  return success();
}

Status emitName(Pass &P, TokenId At, const Context &Ctx) {
  const Mode &How = Ctx.How;
  Copy *C = TRY(P.Symbols.resolve(P.wordAt(At), Ctx.When));
  if (!C) {
    P.Out.token(At);
    return success();
  }
  if (How.Hoisted && !*C->Declared)
    return Failure::unsupported(At, "it is declared later");
  if (Ctx.AttributedTypedefs && C->What && C->What->Is == Fact::Typedef &&
      !P.Unit.Symbols.splits(C->Original).empty())
    *Ctx.AttributedTypedefs += C->Name;
  if (TRY(emitSectionBound(P, At, *C, Ctx)))
    return success();
  if (C->System && !*C->Declared) {
    P.Out.replace(At, systemAlias(P, *C));
    return success();
  }
  if (C->VariableLength && How.Measures && !How.Decays)
    return Failure::unsupported(
        At, "a constant is needed here, and this array has many lengths");
  if (C->Backing && (How.Constant || !How.Decays))
    return C->Backing->LongestOnly
               ? Failure::unsupported(At, "this array has too many lengths")
               : emitOneName(P, At, C->Backing->Names, Ctx.When);
  if (How.Constant && (C->isRunTimeEnumerator() ||
                       (How.Reads && (C->DynamicInit || C->Computed))))
    return emitValueOf(P, *C, At, Ctx.When);
  P.Out.named(At, C->spelling());
  return success();
}

} // namespace reconfigure::rewriting
