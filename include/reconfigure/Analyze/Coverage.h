//===- Coverage.h - Which regions the configurations reach ------*- C++ -*-===//
//
// These look at all units together: a region of a header is dead only if it is
// dead in every unit that reads the header.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_ANALYZE_COVERAGE_H
#define RECONFIGURE_ANALYZE_COVERAGE_H

#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Support/Family.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure {

/// A `dead-region` for each region that the features keep every valid
/// configuration out of, and an `always-true` for each such condition. In a
/// model that stands for one build's fixed options, a feature may have just one
/// value because of them: \p ForcedAreFixed leaves its regions alone.
std::vector<Finding> regionFindings(llvm::ArrayRef<UnitResult> Units, Solver &S,
                                    bool ForcedAreFixed);
/// The same, with \p Texts in place of the files that they are for.
std::vector<Finding> regionFindings(llvm::ArrayRef<UnitResult> Units, Solver &S,
                                    bool ForcedAreFixed,
                                    const Overrides &Texts);

struct Cover {
  /// Valid configurations that compile, and together enter every region that
  /// any such configuration enters. There are few, but maybe not the fewest.
  std::vector<Configuration> Configurations;
  /// The regions that only configurations with errors enter.
  std::vector<Place> Unbuildable;
};

Cover coverRegions(llvm::ArrayRef<UnitResult> Units, Solver &S);

/// Configurations of \p Names that satisfy \p Base, such that each goal which
/// can hold with \p Base holds in one. Those that meet more goals come first.
std::vector<Configuration> meetGoals(std::vector<Formula> Goals,
                                     const Formula &Base,
                                     llvm::ArrayRef<std::string> Names,
                                     Solver &S, size_t Limit = SIZE_MAX);

} // namespace reconfigure

#endif
