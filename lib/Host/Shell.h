//===- Shell.h - Commands as text for a shell -------------------*- C++ -*-===//
//
// Commands are lists of words everywhere else. They are text only where a user
// is shown one, and where Ninja lists those of a build.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_HOST_SHELL_H
#define RECONFIGURE_LIB_HOST_SHELL_H

#include "Host/Process.h"
#include "llvm/ADT/ArrayRef.h"

namespace reconfigure::build {

/// \p Text with each \p From replaced by \p To.
std::string replaceAll(llvm::StringRef Text, llvm::StringRef From,
                       llvm::StringRef To);

/// \p Word, in quotes unless a shell would leave it as it is.
std::string shellWord(llvm::StringRef Word);
std::string shellCommand(llvm::ArrayRef<std::string> Arguments);

/// One line for `sh -c` that runs \p Steps until one fails.
std::string shellScript(llvm::ArrayRef<Invocation> Steps);

/// The simple commands of a line such as `cd lib && cc -c a.c; ranlib a.a`,
/// which starts in \p Directory. Nothing is expanded.
std::vector<Invocation> splitCommands(llvm::StringRef Line,
                                      llvm::StringRef Directory);

} // namespace reconfigure::build

#endif
