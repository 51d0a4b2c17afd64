//===- Tool.h - The clang-reconfigure command -------------------*- C++ -*-===//
//
// All of the tool but its `main`, for programs that embed it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_TOOL_H
#define RECONFIGURE_DRIVER_TOOL_H

#include "llvm/ADT/ArrayRef.h"

namespace reconfigure {

/// \p Words is the command line without the program's name. Returns the exit
/// status. The caller must have no other threads at work, because this forks.
int runTool(llvm::ArrayRef<const char *> Words);

} // namespace reconfigure

#endif
