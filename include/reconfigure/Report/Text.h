//===- Text.h - Results as a compiler would print them ----------*- C++ -*-===//
//
//   net.c:12:3: error: use of undeclared identifier 'peer6'
//      12 |   peer6 = 0;
//         |   ^
//   note: when NET && !IPV6; reproduce with -DNET
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_TEXT_H
#define RECONFIGURE_REPORT_TEXT_H

#include "reconfigure/Report/Report.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

struct TextOptions {
  bool Unconfirmed = false;
  /// The steps that lead to an analyzer's finding.
  bool Paths = false;
  /// The caveats of complete units. Those of partial units are always printed.
  bool Caveats = true;
};

/// The new findings, then the exclusions, then what went wrong or was given up
/// in each unit. Report::Errors are not printed. Colours follow \p OS.
void printReport(const Report &R, const FeatureModel &Model,
                 llvm::raw_ostream &OS, const TextOptions &Options = {});

/// A few lines: what varied, and what looks like an option but did not.
void printScope(const CheckScope &Scope, llvm::raw_ostream &OS);

/// One line of counts, without a newline: "1 error, 2 warnings (3
/// unconfirmed)".
std::string summarizeFindings(const Report &R);

/// "when NET && !IPV6; reproduce with -DNET".
std::string describeCondition(const Finding &F, const FeatureModel &Model);

} // namespace reconfigure

#endif
