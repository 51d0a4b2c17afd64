//===- Usage.h - Whether the options go together ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_OPTIONS_USAGE_H
#define RECONFIGURE_LIB_DRIVER_OPTIONS_USAGE_H

#include "Session.h"
#include "reconfigure/Report/Report.h"

namespace reconfigure {

llvm::Error checkUsage(const Options &Opts);
/// Fails if an analyzer is missing, or the baseline cannot be read.
llvm::Error prepareCheck(Session &S, Report &Baseline);

} // namespace reconfigure

#endif
