//===- Context.h - Where a node is being written ----------------*- C++ -*-===//
//
// All that a rule knows of the nodes around its own is in this value. A rule
// gets it as a constant and hands its children a changed copy, so there is
// nothing to restore:
//
//     emitExpression(P, Operand, Ctx.within(When).with(&Mode::Decays, true));
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_CONTEXT_H
#define RECONFIGURE_LIB_REWRITE_CORE_CONTEXT_H

#include "reconfigure/Lift/Types.h"

namespace reconfigure::rewriting {

class RecordEmitter;
struct FunctionState;
struct SwitchState;

/// What is asked of the text.
struct Mode {
  /// C needs a constant here, or no evaluation happens.
  bool Constant = false;
  /// An array here becomes a pointer.
  bool Decays = false;
  /// The value is only compared with zero, or is dropped.
  bool Tested = false;
  /// In a constant, the object here is read.
  bool Reads = false;
  /// In a constant, only the type of what is here counts.
  bool Measures = false;
  /// The text is for the preamble, and so must name nothing of the user's.
  bool Standalone = false;
  /// The text is only compared with other text, so it defines no tag.
  bool DryRun = false;
  /// This is written before its place, so names may not be declared yet.
  bool Hoisted = false;
  /// In the initializer of an object that is to stay one: see Vectors.h.
  bool Vector = false;
  /// The declaration runs in all of its scope, but is there only in this.
  std::optional<Cond> Guarded;
  /// The type that is being initialized.
  const Type *Target = nullptr;
};

struct Context {
  /// The configurations that the text must be right for.
  Cond When = Cond::always();
  Mode How;
  /// Inside an expression, and no block within that.
  bool InExpression = false;
  /// The end of the innermost block.
  TokenId BlockEnd = 0;

  /// The innermost construct of each kind. Outside a function, Function is an
  /// empty one.
  FunctionState *Function = nullptr;
  SwitchState *Switch = nullptr;
  RecordEmitter *Record = nullptr;
  /// The definition here is that of an anonymous member of Record.
  bool AnonymousMember = false;
  /// If set, gets the name of each typedef that is used and whose copies differ
  /// in their attributes, for a declaration has those attributes too.
  std::string *AttributedTypedefs = nullptr;

  [[nodiscard]] Context within(Cond Part) const {
    return with(&Context::When, Part);
  }
  template <typename T>
  [[nodiscard]] Context with(T Context::*Member,
                             std::type_identity_t<T> Value) const {
    Context Changed = *this;
    Changed.*Member = Value;
    return Changed;
  }
  template <typename T>
  [[nodiscard]] Context with(T Mode::*Member,
                             std::type_identity_t<T> Value) const {
    Context Changed = *this;
    Changed.How.*Member = Value;
    return Changed;
  }
  [[nodiscard]] Context with(const Mode &Only) const {
    return with(&Context::How, Only);
  }
  /// For a construct that what is asked of its surroundings does not reach.
  [[nodiscard]] Context nested() const {
    return with(Mode{.Hoisted = How.Hoisted});
  }
};

} // namespace reconfigure::rewriting

#endif
