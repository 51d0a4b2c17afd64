//===- Decided.h - Conditionals that no fixed macro decides -----*- C++ -*-===//
//
// Regions shows that a region is dead with the fixed macros as they are. It is
// a finding only if no other value of those would revive it:
//
//     #if defined(THREADS) || defined(REMOTE)     THREADS is fixed, and off
//     #define STATE
//     #endif
//     #ifdef STATE
//     #ifdef REMOTE                               true here, but not with
//     THREADS
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_DECIDED_H
#define RECONFIGURE_LIB_DRIVER_INFER_DECIDED_H

#include "Infer/Survey.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure {

/// Removes each `dead-region` and `always-true` that may rest on a fixed macro,
/// or on the range that was assumed for a feature. \p Held are options that the
/// user can set, though their definitions follow the features here.
void keepDecidedRegions(std::vector<Finding> &Findings, const Survey &Sources,
                        const Family &F, llvm::ArrayRef<UnitResult> Units,
                        const llvm::StringSet<> &Held);

} // namespace reconfigure

#endif
