//===- RealCompiler.h - Running the build's own compiler --------*- C++ -*-===//
//
// It has the last word on an error that Clang gives, and with
// --analyze=compiler it gives findings of its own.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_REALCOMPILER_H
#define RECONFIGURE_LIB_ANALYZE_REALCOMPILER_H

#include "reconfigure/Support/Family.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure::analysis {

struct Compilation {
  bool Accepted = false;
  /// Each is placed where the outermost macro is used, and has the places
  /// within the macros as its path.
  std::vector<Finding> Diagnostics;

  /// The gravest that is on the line of \p Where, at any depth of macros.
  const Finding *at(const Place &Where) const;
};

enum class Stage : bool { Syntax, Object };

/// Compiles the source of \p Unit in one configuration, up to \p Last. Plain
/// -Werror is left out. It is an error if the compiler gives no verdict. An
/// absolute path as \p Object keeps the object file.
llvm::Expected<Compilation> compileForReal(const Command &Cmd, const Family &F,
                                           const UnitResult &Unit,
                                           const Configuration &Config,
                                           Stage Last, unsigned Seconds,
                                           llvm::StringRef Object = "unit.o");

} // namespace reconfigure::analysis

#endif
