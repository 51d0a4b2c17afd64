//===- Check.h - A unit, with its warnings and alarms -----------*- C++ -*-===//
//
// --check and --analyze for one unit: processUnit(), once for each dialect that
// is needed, and then Analyze. Nothing is written or printed.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_CHECK_H
#define RECONFIGURE_DRIVER_CHECK_H

#include "reconfigure/Analyze/Analyze.h"
#include "reconfigure/Driver/Unit.h"

namespace reconfigure {

struct CheckOptions {
  std::set<AnalyzerKind> Analyzers;
  AnalyzeOptions Analysis;
  /// Leave the unit that the analyzers read in UnitResult::Text.
  bool KeepText = false;
  /// Gets the unit once its errors are confirmed, before the slower search for
  /// warnings and alarms. It may be empty.
  std::function<void(const UnitResult &)> OnErrors;

  /// Differs whenever the results may, as with another build of an analyzer.
  std::string key() const;
};

/// Does as processUnit() unless \p Job is for Task::Lift, with warnings.
UnitResult checkUnit(const UnitJob &Job, const Family &F, Solver &S,
                     const CheckOptions &Options);

} // namespace reconfigure

#endif
