//===- Sarif.h - Findings for code scanning services ------------*- C++ -*-===//
//
// SARIF 2.1.0 within what GitHub code scanning accepts: one run, a rule with
// help text for each check, paths relative to the report's root, and
// fingerprints that survive edits.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_SARIF_H
#define RECONFIGURE_REPORT_SARIF_H

#include "reconfigure/Report/Report.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

/// The confirmed bugs are results. What failed or was given up is a
/// notification of the invocation.
void writeSarif(const Report &R, const FeatureModel &Model,
                llvm::raw_ostream &OS);

} // namespace reconfigure

#endif
