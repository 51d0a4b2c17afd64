//===- Plans.h - What one pass learns for the next --------------*- C++ -*-===//
//
// A declaration can turn out to need more copies after it has been used. That
// goes into a plan, and the unit is written again. A plan counts the changes
// that make a pass out of date, so no rule has to ask for another pass.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_PLANS_H
#define RECONFIGURE_LIB_REWRITE_COPIES_PLANS_H

#include "Copies/RecordPlan.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure::rewriting {

/// Which names at file scope need more copies than their types give them, and
/// which get their values at start-up.
class SymbolPlan {
public:
  /// The conditions that its copies are divided by.
  llvm::ArrayRef<Cond> splits(Word Name) const;
  void split(Word Name, Cond By);

  bool hasDynamicInit(Word Name) const { return Dynamic.contains(Name); }
  void useDynamicInit(Word Name) { Revision += Dynamic.insert(Name).second; }
  /// Dynamic initialization was tried, and cannot be written.
  void abandonDynamicInit(Word Name);

  bool needsStaticInit(Word Name) const { return StaticOnly.contains(Name); }
  /// For a name that this pass has given a static initializer.
  void keepStaticInit(Word Name) { StaticOnly.insert(Name); }

  /// Forgets all that followed from the copies that records had.
  void restart();
  unsigned revision() const { return Revision; }

private:
  llvm::DenseMap<Word, std::vector<Cond>> Splits;
  llvm::DenseSet<Word> Dynamic, StaticOnly;
  unsigned Revision = 0;
};

} // namespace reconfigure::rewriting

#endif
