//===- SearchSpace.h - The configurations of one unit -----------*- C++ -*-===//
//
// What the unit's regions and functions tell about an alarm before any analyzer
// runs: where it cannot occur, and which features cannot matter to it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_SEARCHSPACE_H
#define RECONFIGURE_LIB_ANALYZE_SEARCHSPACE_H

#include "Analyzer.h"
#include "Reasoner.h"
#include "llvm/ADT/StringMap.h"
#include <optional>

namespace reconfigure::analysis {

/// The configurations that an #error refuses.
Formula excludedOnPurpose(const UnitResult &Unit);

class SearchSpace {
public:
  SearchSpace(const Subject &In, Solver &S, const Analyzer::Traits &Tool);

  Reasoner &reasoner() const { return S; }
  /// The features that each configuration here gives a value.
  llvm::ArrayRef<std::string> names() const { return Names; }
  /// The configurations that the analyzer can run in.
  const Formula &valid() const { return Valid; }
  /// Those of them that compile the line of \p Where.
  Formula domain(const Place &Where) const;

  /// The functions whose analysis can reach \p Where.
  Focus callers(const Place &Where) const;
  /// The features that can matter to the analysis of \p Function.
  std::vector<std::string> reads(const std::string &Function) const;
  /// The features that can decide whether \p A is raised.
  std::vector<std::string> relevant(const Alarm &A) const;

  /// All of a small range. Of a large one, both ends and each value between
  /// them at which some region may change.
  std::vector<int64_t> values(llvm::StringRef Name) const;
  /// A fixed sequence: everything lowest, everything highest, then mixtures.
  Configuration pattern(unsigned Index) const;

  /// Configurations that together enter every region.
  std::vector<Configuration> cover(size_t Limit) const;
  /// Configurations that enter each region with the least of its function.
  std::vector<Configuration> lean(size_t Limit) const;
  /// Configurations that, with \p Tried, give each integer each of its
  /// values(): first anywhere, and then in each region of a function that reads
  /// it.
  std::vector<Configuration> sweep(llvm::ArrayRef<Configuration> Tried,
                                   size_t Limit) const;

  /// That \p Name lies between \p Low and \p High.
  Formula within(llvm::StringRef Name, int64_t Low, int64_t High) const;
  /// That each of \p Only has the value that \p Config gives it.
  Formula agrees(const Configuration &Config,
                 llvm::ArrayRef<std::string> Only) const;

private:
  using Graph = llvm::StringMap<std::vector<llvm::StringRef>>;
  Focus enclosing(const Place &Where) const;
  /// The functions that hold \p R, or that it holds.
  Focus overlapping(const RegionInfo &R) const;
  std::vector<std::string> featuresOf(const Focus &Functions) const;

  const UnitResult &Unit;
  Analyzer::Traits Tool;
  Formula Valid;
  std::vector<std::string> Names;
  Solver &Logic;
  mutable Reasoner S;
  std::set<int64_t> Constants;
  Graph Callers, Callees;
  llvm::StringMap<llvm::SmallVector<const FunctionInfo *, 1>> Definitions;
};

} // namespace reconfigure::analysis

#endif
