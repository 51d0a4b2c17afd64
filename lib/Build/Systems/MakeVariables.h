//===- MakeVariables.h - A makefile's switches ------------------*- C++ -*-===//
//
//     USE_TLS ?= 0
//     ifeq ($(USE_TLS),1)
//     CFLAGS += -DHAVE_TLS
//     LDLIBS += -lssl
//     endif
//
// A user selects this with `make USE_TLS=1`, and never with -DHAVE_TLS alone.
// The text only nominates such variables: what each does is learned by running
// make, as for any other option.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_MAKEVARIABLES_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_MAKEVARIABLES_H

#include "BuildOption.h"
#include "llvm/ADT/ArrayRef.h"

namespace reconfigure::build {

/// The variables that the makefile in \p Folder, and those that it includes by
/// name, test as on or off and leave to the user. \p Arguments are make's.
std::vector<BuildOption> makeSwitches(llvm::StringRef Folder,
                                      llvm::ArrayRef<std::string> Arguments);

} // namespace reconfigure::build

#endif
