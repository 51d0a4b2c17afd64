//===- Switches.cpp - Optional and varying cases --------------------------===//
//
//     switch (op) {          { int value_1 = op;
//     case 1: one();           switch (value_1) { default:
//     #ifdef A                   if (cfg_A && value_1 == 2) goto case_1;
//     case 2: two();     =>      break;
//     #endif                     { case 1: one();
//     }                            if (cfg_A) { case_1: two(); } } } }
//
// The cases that never vary stay. An absent label sends its value to the
// default, and falling through passes over its code.
//
//===----------------------------------------------------------------------===//

#include "Rules/Attributes.h"
#include "Rules/Expressions.h"
#include "Rules/Statements.h"

namespace reconfigure::rewriting {

/// A switch is first written as it is. If a case turns out to vary, it is
/// written again, with a dispatcher.
struct SwitchState {
  Cond When;
  /// With a dispatcher: the variable that holds the tested value, and its type.
  llvm::StringRef Value;
  const Type *Tested = nullptr;
  bool Varies = false;
  /// The jumps to the cases that vary, and to the defaults.
  TrackedList<Code> Cases, Defaults;

  bool hasDispatcher() const { return Tested; }
};

Status emitSwitch(Pass &P, const Node &N, const Context &Outer) {
  {
    SwitchState Plain{Outer.When};
    Transaction AsItIs(P.Out);
    TRY(emitParts(P, N, Outer.with(&Context::Switch, &Plain)));
    if (!Plain.Varies) {
      dropStrayFallthroughs(P, AsItIs.start(), Outer);
      AsItIs.commit();
      return success();
    }
  }
  Cases<const Type *> Tested = convertedTypes(N, 0);
  const Type *const *Only = TRY(P.Configs.pick(Tested, Outer.When));
  if (!Only || !*Only)
    return success();
  auto &Own = P.Log.make<SwitchState>(SwitchState{
      Outer.When, P.Names.forCopy("switch", "value"), (*Only)->Promoted});
  Context Ctx = Outer.with(&Context::Switch, &Own);

  P.Out.before(N.Parts[0].Token,
               "{ " + Own.Tested->Text + " " + Own.Value + " = ");
  TRY(emitParts(P, N, Ctx, 1, 4));
  auto Start = P.Out.position();
  TRY(emitChild(P, N, 1, Ctx));
  Code Body = P.Out.take(Start);
  P.Out.text("; switch (" + Own.Value + ") { default: ");
  for (const Code &Jump : llvm::concat<const Code>(*Own.Cases, *Own.Defaults))
    P.Out.append(Jump);
  P.Out.text(" break; ");
  P.Out.append(Body);
  P.Out.text(" } }");
  dropStrayFallthroughs(P, Start, Ctx);
  return success();
}

/// Writes `if (...)` for a case, or a range of them, that ends at \p Colon.
/// \p Guard, if given, comes first in the test.
static Status emitCaseTest(Pass &P, const Node &N, size_t Colon,
                           const std::string &Guard, const Context &Ctx) {
  const SwitchState &Own = *Ctx.Switch;
  for (size_t I = 1; I < Colon; ++I) {
    const Slot *Bound = N.Parts[I].Child;
    if (!Bound)
      continue;
    auto Start = P.Out.position();
    TRY(emitExpression(P, usedAs(*Bound, Use::Value), Ctx.with(Mode{}),
                       {Own.Tested, Ctx.When}));
    P.Out.parenthesize(Start);
    bool Converts = llvm::any_of(factsOf(*Bound, Ctx.When), [&](auto &C) {
      return C.Value->Ty->Promoted != Own.Tested;
    });
    std::string Lead = I > 1           ? "  && "
                       : Guard.empty() ? "if ("
                                       : "if (" + Guard + " && ";
    const char *Compare = Colon == 2 ? " == " : I == 1 ? " >= " : " <= ";
    P.Out.prefix(Start, Lead + Own.Value + Compare +
                            (Converts ? "(" + Own.Tested->Text + ")" : ""));
  }
  P.Out.text(")");
  return success();
}

Status emitCase(Pass &P, const Node &N, const Context &Ctx) {
  assert(Ctx.Switch && "a case outside a switch does not compile");
  SwitchState &Own = *Ctx.Switch;
  size_t Colon = N.Parts.size() - (N.Parts.back().Child ? 2 : 1);
  bool IsDefault = N.Operator == word::Default,
       Always = P.Configs.covers(Ctx.When, Own.When);
  bool Stays =
      Always && !(IsDefault && Own.hasDispatcher()) &&
      P.Split.attempt([&] { return emitParts(P, N, Ctx, 0, Colon + 1); }).ok();
  Own.Varies |= !Stays;
  if (!Stays && Own.hasDispatcher()) {
    llvm::StringRef Label = P.Names.forCopy(IsDefault ? "default" : "case");
    auto Start = P.Out.position();
    if (!IsDefault)
      TRY(emitCaseTest(P, N, Colon,
                       Always ? "" : P.Guards.operand(Ctx.When, Own.When),
                       Ctx));
    else if (!Always)
      P.Out.text(" if (" + P.Guards.test(Ctx.When, Own.When) + ")");
    P.Out.text(" goto " + Label + ";");
    (IsDefault ? Own.Defaults : Own.Cases).push(P.Log, P.Out.take(Start));
    P.Out.replace(N.Parts[0].Token, Label + ":");
  }
  return emitParts(P, N, Ctx, Colon + 1);
}

} // namespace reconfigure::rewriting
