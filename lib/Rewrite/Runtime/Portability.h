//===- Portability.h - Clang's builtins, for GCC ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_PORTABILITY_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_PORTABILITY_H

#include "llvm/ADT/StringRef.h"

namespace reconfigure::rewriting {

/// The macros that GCC needs before \p Text, where that holds what Clang's
/// <stdatomic.h> expands to.
llvm::StringRef atomicsForGCC(llvm::StringRef Text);

} // namespace reconfigure::rewriting

#endif
