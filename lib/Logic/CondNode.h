//===- CondNode.h - A node of a BDD -----------------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_LOGIC_CONDNODE_H
#define RECONFIGURE_LIB_LOGIC_CONDNODE_H

#include "reconfigure/Logic/Cond.h"

namespace reconfigure {

/// Low is never negated, which makes the form unique.
struct Cond::Node {
  unsigned Variable;
  Cond Low, High;
  Logic *Owner;
  Node *Next;
};

inline const Cond::Node *Cond::node() const {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the lowest bit is a tag.
  return reinterpret_cast<const Node *>(Bits & ~uintptr_t(1));
}

inline unsigned Cond::variable() const {
  return isConstant() ? ~0U : node()->Variable;
}

inline Cond Cond::branch(unsigned Variable, bool Value) const {
  if (variable() != Variable)
    return *this;
  return Cond((Value ? node()->High : node()->Low).Bits ^ (Bits & 1));
}

} // namespace reconfigure

#endif
