//===- Compare.h - A check of only what has changed -------------*- C++ -*-===//
//
// The units that a change can reach are checked twice: as they are, and as the
// revision has them. If they now define or use other names, the units that
// mention those names join them, so that link errors are found too.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_SINCE_COMPARE_H
#define RECONFIGURE_LIB_DRIVER_SINCE_COMPARE_H

#include "Run.h"

namespace reconfigure {

/// Reads the change, and leaves in \p R only the units that it can reach. They
/// must have their names.
llvm::Error keepReachedUnits(Run &R);
/// Makes R.Earlier. The units of \p R must have been lifted, and not yet
/// linked.
llvm::Error checkRevision(Run &R);
/// Marks what the revision has too as known, and narrows the other findings to
/// the configurations that are newly affected.
void keepNewFindings(Report &Results, Run &R, Solver &Allowed);

} // namespace reconfigure

#endif
