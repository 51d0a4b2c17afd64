//===- Source.h - Looking for errors in the original source -----*- C++ -*-===//

#ifndef RECONFIGURE_LIB_LIFT_EXTRACT_SOURCE_H
#define RECONFIGURE_LIB_LIFT_EXTRACT_SOURCE_H

#include "reconfigure/Frontend/Compiler.h"

namespace reconfigure {

struct SoughtError {
  Place Where;
  /// Where the declaration around it starts and ends.
  Place From, To;
};

/// The errors of one variant, as far as it takes to meet those of \p Sought:
/// Clang stops once each has had one on its line, and skips the bodies of other
/// functions. Unless \p Parses, it only preprocesses.
std::vector<Finding> seekErrors(const Compiler &Clang,
                                llvm::ArrayRef<std::string> Defines,
                                llvm::ArrayRef<SoughtError> Sought,
                                bool Parses);

} // namespace reconfigure

#endif
