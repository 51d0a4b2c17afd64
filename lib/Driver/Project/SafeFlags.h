//===- SafeFlags.h - The flags that a compiler is run with ------*- C++ -*-===//
//
// A database's flags can load plugins, run other programs and write files
// anywhere. Only those that are known to do none of that are passed on.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_SAFEFLAGS_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_SAFEFLAGS_H

#include "reconfigure/Driver/Database.h"

namespace reconfigure {

/// Each is one word, and each path is absolute. \p Trusts is asked about every
/// specs file that is not the compiler's own.
std::vector<std::string>
safeFlags(const BuildCommand &Build,
          llvm::function_ref<bool(llvm::StringRef Specs)> Trusts);

/// Those of \p Safe that can change the compiler's own macros and headers. With
/// \p OnlyTarget, just those that choose the target, library and language.
std::vector<std::string> decisiveFlags(llvm::ArrayRef<std::string> Safe,
                                       bool OnlyTarget);

} // namespace reconfigure

#endif
