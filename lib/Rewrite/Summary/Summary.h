//===- Summary.h - Describing the output to Link ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_SUMMARY_SUMMARY_H
#define RECONFIGURE_LIB_REWRITE_SUMMARY_SUMMARY_H

#include "Pass.h"

namespace reconfigure::rewriting {

/// Adds the external names to \p Into, and findings for the static functions
/// that are missing. What the output needs in order to link goes into its side
/// output and the refusals of \p Start.
void summarizeSymbols(Pass &Last, Runtime &Start, Rewritten &Into);
/// Adds the records that another unit may have too.
void summarizeRecords(Pass &Last, Rewritten &Into);

} // namespace reconfigure::rewriting

#endif
