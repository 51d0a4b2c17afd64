//===- Flatten.h - A unit as one file, for another program ------*- C++ -*-===//
//
// Another program cannot see the files that a family overrides, such as a
// config header whose choice was set aside. So it gets the user's headers in
// place of their #includes, with #line directives. Nothing else changes:
// conditionals, macros and system headers are left to its own preprocessor.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_FLATTEN_H
#define RECONFIGURE_LIB_ANALYZE_FLATTEN_H

#include "reconfigure/Frontend/Compiler.h"

namespace reconfigure::analysis {

/// The result also holds the files of the command's -include flags.
std::string flatten(const Compiler &Clang, llvm::ArrayRef<std::string> Defines,
                    std::optional<llvm::StringRef> MainText);

} // namespace reconfigure::analysis

#endif
