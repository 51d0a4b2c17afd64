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
                                  const SystemOptions &Given);

/// \p Make, so that it reads the makefile, prints \p Text and makes nothing.
Invocation readingOnly(Invocation Make, llvm::StringRef Text);

/// What the makefile makes of \p Text, such as $(CC), under the command \p
/// Make.
std::string expandWithMake(Invocation Make, llvm::StringRef Text,
                           unsigned Seconds);

/// In the environment of a TestCase::RunAsIs, names the folder from which a
/// program is copied whenever the makefile would link it.
constexpr llvm::StringLiteral ProgramsVariable = "RECONFIGURE_PROGRAMS";

/// \p Make, on \p Jobs cores and going on after errors.
Invocation keepGoing(Invocation Make, unsigned Jobs);

} // namespace reconfigure::build

#endif
