//===- Target.h - The sizes that an analyzer has to model -------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_ANALYZE_TARGET_H
#define RECONFIGURE_LIB_ANALYZE_TARGET_H

#include "reconfigure/Support/Family.h"
#include "llvm/TargetParser/Triple.h"

namespace reconfigure::analysis {

/// What a unit's target and flags make of C's types. Sizes are in bytes.
struct DataModel {
  static llvm::Expected<DataModel> of(const Command &Cmd);

  llvm::Triple Target;
  unsigned Short, Int, Long, LongLong, Pointer, WideChar;
  unsigned Float, Double, LongDouble;
  bool SignedChar, ShortEnums;

  /// Whether the host's GCC compiles for it, given at most -m32.
  bool isHost() const;
};

} // namespace reconfigure::analysis

#endif
