//===- Diagnostics.h - Which diagnostics are errors -------------*- C++ -*-===//
//
// An error's condition is proved from the types and names that a cover records.
// Most warnings depend on more, and on macros, which a projection no longer
// has. So they stay warnings, whatever -Werror or a pragma makes of them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_FRONTEND_DIAGNOSTICS_H
#define RECONFIGURE_FRONTEND_DIAGNOSTICS_H

#include "reconfigure/Support/Results.h"

namespace clang {
class CompilerInstance;
class DiagnosticConsumer;
} // namespace clang

namespace reconfigure {

/// What Clang's tables say about one of its diagnostics.
struct DiagnosticKind {
  explicit DiagnosticKind(unsigned Id);

  /// Without `-W`; empty if no flag controls it.
  llvm::StringRef Flag;
  /// A warning may still be an error unless a flag says otherwise.
  bool IsWarning, ErrorByDefault;
};

/// The `check` of a finding that Clang gives as diagnostic \p Id.
std::string checkName(unsigned Id, Severity Level);

/// Whether diagnostic \p Id is an error to us, if it is one to the build.
bool stopsTheBuild(unsigned Id);

/// Whether its flags make errors of some warnings.
bool promotesWarnings(const clang::CompilerInstance &Clang);

/// Creates the diagnostics of \p Clang. What does not stop the build reaches
/// \p Consumer as a warning, and hides no later diagnostic.
void reportTo(clang::DiagnosticConsumer &Consumer,
              clang::CompilerInstance &Clang);

} // namespace reconfigure

#endif
