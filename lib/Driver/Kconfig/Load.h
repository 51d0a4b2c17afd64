//===- Load.h - The features of --kconfig -----------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_KCONFIG_LOAD_H
#define RECONFIGURE_LIB_DRIVER_KCONFIG_LOAD_H

#include "Project/Variability.h"

namespace reconfigure {

/// Adds the tree's options and rules to the family of \p V, and puts a text
/// that follows them in place of autoconf.h.
llvm::Error loadKconfig(Session &S, const Project &P, Variability &V);

/// Whether \p Folder is the top of a Linux source tree.
bool isKernelTree(llvm::StringRef Folder);

} // namespace reconfigure

#endif
