//===- Reconfigure.h - The library's entry point ----------------*- C++ -*-===//
//
// Runs the tool inside another program, and gives the results as data. Link
// with ClangReconfigure::Driver; examples/library has a whole client.
//
//   reconfigure::Outcome Done = reconfigure::run({"-p", "build", "--check"});
//   for (const reconfigure::Finding &F : Done.Results.Findings)
//     std::cout << F.Message << " when " << F.Condition.str() << '\n';
//
// Most clients need no other header. Those expose single stages.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_RECONFIGURE_H
#define RECONFIGURE_RECONFIGURE_H

#include "reconfigure/Report/Report.h"

namespace reconfigure {

struct Outcome {
  /// The exit status that the tool would give.
  int Status;
  /// What --report would write. Bad input is in its Errors.
  Report Results;
};

/// \p Arguments are those of the command line. The files that they ask for are
/// written, and notes go to standard error, but no finding is printed. The
/// caller must have no other threads at work, because this forks.
Outcome run(const std::vector<std::string> &Arguments);

} // namespace reconfigure

#endif
