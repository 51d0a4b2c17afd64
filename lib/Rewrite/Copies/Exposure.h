//===- Exposure.h - Which layouts a program could tell apart ----*- C++ -*-===//
//
// A merged record behaves as each variant does only while the program reaches
// its members by name alone. That is proved here, from a list of the uses that
// are harmless. Any other use exposes the record, and all that it leads to.
//
//     struct node n = {1}, *p = &n; p->id++; f(n);     harmless, if f is static
//     malloc(sizeof n)   &n.id   (void *)p   extern    each exposes it
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_EXPOSURE_H
#define RECONFIGURE_LIB_REWRITE_COPIES_EXPOSURE_H

#include "Core/UnitIndex.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure::rewriting {

struct Exposure {
  /// The records that must have their true layouts, each with a use that says
  /// so.
  llvm::MapVector<const Tag *, TokenId> Exposed;
  /// Of those, the ones that only a C record with that layout can stand for,
  /// such as an atomic one.
  llvm::MapVector<const Tag *, TokenId> NeedCopies;
  /// An external name leads to these.
  llvm::DenseSet<const Tag *> Shared;
  /// These are arguments or results, whole.
  llvm::DenseSet<const Tag *> Passed;
  /// How many functions have a record in their type.
  llvm::DenseMap<const Tag *, unsigned> Functions;
};

/// \p Alone says that no other unit is rewritten with this one.
Exposure findExposure(const UnitIndex &Index, bool Alone);

} // namespace reconfigure::rewriting

#endif
