//===- Switches.cpp - Optional and varying cases --------------------------===//
//
//     switch (op) {                  { int value_1 = op;
//     case 1: one();                   switch (value_1) {
//     #ifdef A                         default:
//     case 2: two();          =>         if (cfg_A && value_1 == 2) goto
//     case_1; #endif                             break; } { case 1: one();
//                                        if (cfg_A) { case_1: two(); } } } }
//
// The cases that never vary stay. An absent label sends its value to the
// default, and falling through passes over its code.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

struct Rules::Switch {
  Cond Context;
  const Type *Tested = nullptr;
  /// The variable that holds the tested value; empty while no case varies.
  llvm::StringRef Value;
  bool Varies = false;
  /// The jumps to the cases that vary, and to the defaults.
  std::shared_ptr<Code> Cases = std::make_shared<Code>(),
                        Defaults = std::make_shared<Code>();
};

void Rules::switchStatement(const Node &N, Cond Context) {
  Switch Own{Context};
  llvm::SaveAndRestore Inside(InSwitch, &Own);
  Checkpoint Start = checkpoint();
  parts(N, Context);
  if (failed())
    return;
  if (!Own.Varies)
    return dropFallthroughs(Start.Fragments);
  rollBack(Start);
  Cases<const Type *> Tested = converted(N, 0);
  const Type *const *Only = pick(Tested, Context);
  if (!Only || !*Only)
    return;
  Own = {Context, (*Only)->Promoted, fresh("value", "switch")};

  write(Fragment::Before, N.Parts[0].Token,
        "{ " + Own.Tested->Text + " " + Own.Value + " = ");
  parts(N, Context, 1, 4);
  size_t Body = Out.size();
  child(N, 1, Context);
  Code Text = take(Body);
  text("; switch (" + Own.Value + ") { default: ");
  append(*Own.Cases);
  append(*Own.Defaults);
  text(" break; ");
  append(Text);
  text(" } }");
  if (!failed())
    dropFallthroughs(Body);
}

void Rules::caseLabel(const Node &N, Cond Context) {
  Switch &Own = *InSwitch;
  size_t Colon = N.Parts.size() - (N.Parts.back().Child ? 2 : 1);
  bool IsDefault = N.Operator == word::Default;
  bool Fixed = covers(Context, Own.Context) &&
               (!IsDefault || Own.Value.empty()) &&
               attempt([&] { parts(N, Context, 0, Colon + 1); });
  Own.Varies |= !Fixed;
  if (!Fixed && !Own.Value.empty()) {
    llvm::StringRef Name =
        fresh(IsDefault ? "default" : "case", IsDefault ? "default" : "case");
    size_t Start = Out.size();
    std::string Test = covers(Context, Own.Context)
                           ? ""
                           : guard(Context, Own.Context, !IsDefault);
    for (size_t I = 0; I < Colon; ++I) {
      const Slot *Bound = N.Parts[I].Child;
      if (!Bound)
        continue;
      Slot AsValue = *Bound;
      AsValue.How = Use::Value;
      llvm::SaveAndRestore Saved(How, Mode{});
      size_t At = Out.size();
      expression(AsValue, Context, {Own.Tested, Context});
      parenthesize(At);
      bool Converts = llvm::any_of(factsOf(*Bound, Context), [&](auto &C) {
        return C.Value->Ty->Promoted != Own.Tested;
      });
      Test += (Test.empty() ? "" : " && ") + Own.Value.str() +
              (Colon == 2 ? " == "
               : I == 1   ? " >= "
                          : " <= ") +
              (Converts ? "(" + Own.Tested->Text + ")" : "");
      prefixed(Fragment::Before,
               (I == 1 ? "if (" : "") +
                   std::exchange(Test, I + 1 < Colon ? " " : ""),
               take(At));
    }
    text((!IsDefault     ? ")"
          : Test.empty() ? ""
                         : " if (" + Test + ")") +
         " goto " + Name + ";");
    std::shared_ptr<Code> Jumps = IsDefault ? Own.Defaults : Own.Cases;
    Undos.push_back([Jumps, Size = Jumps->size()] { Jumps->resize(Size); });
    llvm::append_range(*Jumps, take(Start));
    write(Fragment::Replacement, N.Parts[0].Token, Name + ":");
  }
  parts(N, Context, Colon + 1);
}

} // namespace reconfigure
