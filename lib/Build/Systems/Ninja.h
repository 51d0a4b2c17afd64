//===- Ninja.h - The commands of a Ninja build ------------------*- C++ -*-===//
//
// CMake and Meson both write a build.ninja, which Ninja lists without running
// it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_NINJA_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_NINJA_H

#include "Systems/BuildSystem.h"

namespace reconfigure::build {

/// Lists the commands of \p Targets, or of the default ones, and runs those
/// that their objects wait for. What these write is kept in \p Memory, for
/// settings in which they are the same.
llvm::Expected<Plan> planWithNinja(const Folders &In, llvm::StringRef Memory,
                                   unsigned Seconds, const Words &Targets = {});

Invocation buildWithNinja(const Folders &In, llvm::StringRef Target,
                          unsigned Jobs);

} // namespace reconfigure::build

#endif
