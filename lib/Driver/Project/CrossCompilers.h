//===- CrossCompilers.h - Reading code as a cross GCC does ------*- C++ -*-===//
//
// Clang knows a target, but not where a GCC for it keeps its C library, nor the
// choices that it was built with. For arm-none-eabi, uint32_t is `unsigned
// long` and an enum is as small as it can be. So the compiler is asked, once
// for each set of flags that can change its answer.
//
// A database can name any program. As with clangd's --query-driver, one is run
// only if it is named like a compiler and lies outside the project, or if the
// user allows it; and it gets no flag that loads code.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_CROSSCOMPILERS_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_CROSSCOMPILERS_H

#include "reconfigure/Driver/Database.h"

namespace reconfigure {

class CrossCompilers {
public:
  /// \p Allowed are globs for more compilers that may be run.
  CrossCompilers(llvm::ArrayRef<std::string> Allowed, llvm::StringRef Root)
      : Allowed(Allowed), Root(Root) {}

  /// \p Cmd, which was adapted from \p Build, with what the compiler has told.
  /// Only a GCC for another target than the host changes anything.
  Command adopt(const BuildCommand &Build, Command Cmd);

private:
  /// Flags for Clang, to go before and after those of the build.
  struct Answer {
    std::vector<std::string> Before, After;
  };
  llvm::Expected<std::string> trustedPath(const BuildCommand &Build) const;
  llvm::Expected<Answer> ask(const BuildCommand &Build,
                             llvm::ArrayRef<std::string> Flags) const;

  llvm::ArrayRef<std::string> Allowed;
  llvm::StringRef Root;
  /// By the compiler and those flags.
  std::map<std::vector<std::string>, Answer> Answers;
  std::set<std::string> Noted;
};

} // namespace reconfigure

#endif
