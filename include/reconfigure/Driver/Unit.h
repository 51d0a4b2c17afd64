//===- Unit.h - The stages, run on one unit ---------------------*- C++ -*-===//
//
// Regions, Lift and Rewrite, from a command to a result. The tool and the
// plugin both come through here. Nothing is written or printed.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_UNIT_H
#define RECONFIGURE_DRIVER_UNIT_H

#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Rewrite/Options.h"
#include "reconfigure/Support/Family.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure {

enum class Task : uint8_t {
  ListFeatures, ///< Regions only: fills Features, Macros and Regions.
  Variant,      ///< Text is the source of UnitJob::Selected.
  DumpChoices,  ///< Text is the choice tree.
  Lift,         ///< Findings, and no text.
  Rewrite,      ///< Text is the rewritten unit, which Clang has compiled.
};

struct UnitJob {
  Command Cmd;
  Task What = Task::Rewrite;
  /// When the build compiles this unit at all.
  Formula Presence;
  RewriteOptions Options;
  /// Also report Clang's warnings, and what is unused in some configurations.
  /// Those come unconfirmed and inexact, with a witness and a first condition.
  /// Errors always come confirmed.
  bool Warnings = false;
  /// For Task::Variant. An absent feature has its lowest value.
  Configuration Selected;
  /// Past either, the unit ends with what it has covered. 0 is no limit.
  double MaxSeconds = 0;
  uint64_t MaxMegabytes = 0;
  /// Hold every parsed configuration against Clang's own preprocessor, rather
  /// than the first alone.
  bool CrossCheck = false;
  /// For Task::Lift: if there are any, only the code at these places is lifted,
  /// with the declarations that it names. Line 0 stands for a whole file.
  std::vector<Place> Subjects;
  /// A unit that is too large to check is partial, with nothing covered. Where
  /// the tool chose the features, that is no fault of the input.
  bool ExcusesLimits = false;
};

/// \p F with what \p Unit has assumed.
Family narrow(const Family &F, const UnitResult &Unit);

/// \p S is the calling thread's solver for the family's model.
UnitResult processUnit(const UnitJob &Job, const Family &F, Solver &S);

} // namespace reconfigure

#endif
