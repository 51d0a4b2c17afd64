//===- RunTimeLayout.h - Records that are laid out at run time --*- C++ -*-===//
//
// Such a record is only bytes, enough for its largest variant, of which the
// program uses as many as the chosen variant has. Each member has a *view*: a
// record with that member alone, which is laid over the member's offset.
//
//     p->weight    =>    ((struct node_weight_1 *)((char *)p +
//     layout[3]))->weight p + 1        =>    ((struct node *)((char *)p +
//     (long)1 * layout[0])) *p = *q      =>    reconfigure_move(&*p, &*q,
//     layout[0])
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_RUNTIMELAYOUT_H
#define RECONFIGURE_LIB_REWRITE_RULES_RUNTIMELAYOUT_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

// RunTimeTypes.cpp
/// Whether \p Ty is such a record, or an array of them, in some configuration.
inline bool holdsRunTimeRecord(Pass &P, const Type *Ty) {
  return P.Unit.Records.isRunTime(Ty->held());
}
/// Whether it is so throughout \p When; or a split.
Result<bool> isLaidOutAtRunTime(Pass &P, const Type *Ty, Cond When);
/// C that declares \p Declarator with the type \p Ty, which holds such a
/// record. \p Length is that of an array whose type does not have it.
Result<std::string> runTimeTypeText(Pass &P, const Type *Ty,
                                    std::string Declarator, Cond When,
                                    llvm::StringRef Length = "");
/// What member \p Name of \p Of is throughout \p When; null if it is absent.
Result<const Fact *> pickMember(Pass &P, const Tag *Of, Word Name, Cond When);

/// The C around the address of a record, that makes it one of its members.
struct MemberAccess {
  std::string Before, After;
  /// In the output. It follows After, unless the member is a bit-field.
  llvm::StringRef Name;
  /// For a bit-field: its view, and the arguments of `reconfigure_field` that
  /// come between the address and `put`.
  std::string View, Bits;
  const Fact *What = nullptr;

  std::string at(const llvm::Twine &Address) const {
    return (Before + Address + After + Name).str();
  }
};
/// \p Record is the type that the member is selected from.
Result<MemberAccess> accessMember(Pass &P, const Type *Record, Word Name,
                                  const Context &Ctx);

// RunTimeAccess.cpp
/// Writes the expression \p N, if it depends on such a record's layout. Returns
/// whether it did.
Result<bool> emitByLayout(Pass &P, const Node &N, const Context &Ctx);
/// Makes the expression \p N, written since \p From, read no more of such a
/// record than is there.
Status limitRead(Pass &P, const Node &N, Emitter::Position From,
                 const Context &Ctx);
/// Whether the value in \p From is such a record in some configuration.
bool isRunTimeRecord(Pass &P, const Slot &From, Cond When);

/// Whether \p N is an assignment of any kind, a `++` or a `--`.
inline bool changesOperand(Pass &P, const Node &N) {
  return N.Kind == NodeKind::Expression
             ? N.Operator != word::None
             : N.Kind == NodeKind::Unary &&
                   (P.Words[N.Operator] == "++" || P.Words[N.Operator] == "--");
}

// PointerSteps.cpp
/// As emitByLayout(), for arithmetic on a pointer to such a record.
Result<bool> emitPointerStep(Pass &P, const Node &N, const Context &Ctx);

} // namespace reconfigure::rewriting

#endif
