//===- MakeRecorder.h - The commands of a Make build ------------*- C++ -*-===//
//
// A dry run of make stops at the first library that another folder would have
// built, and generates no header. So make really runs, with stand_in.sh in
// place of the compiler, the archiver and the linker.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_MAKERECORDER_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_MAKERECORDER_H

#include "Systems/BuildSystem.h"

namespace reconfigure::build {

/// \p Make is the command that builds in \p In.
llvm::Expected<Plan> planWithMake(Invocation Make, const Folders &In,
                                  unsigned Seconds);

/// \p Make, on \p Jobs cores and going on after errors.
Invocation keepGoing(Invocation Make, unsigned Jobs);

} // namespace reconfigure::build

#endif
