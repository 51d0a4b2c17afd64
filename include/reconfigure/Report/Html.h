//===- Html.h - The report as one page --------------------------*- C++ -*-===//
//
// The page needs no server and no network. It holds the findings, the sources
// with their regions, and the rewritten code, all as data: its script shows any
// variant by evaluating the regions' conditions.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_HTML_H
#define RECONFIGURE_REPORT_HTML_H

#include "reconfigure/Report/Report.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

/// Reads the sources from disk, and so a unit's Output if it has no Text.
void writeHtml(const Report &R, const FeatureModel &Model,
               llvm::raw_ostream &OS);

} // namespace reconfigure

#endif
