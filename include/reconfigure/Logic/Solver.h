//===- Solver.h - Questions under the feature model -------------*- C++ -*-===//
//
// The only way to Z3, which gets the questions that propagation leaves open. A
// Solver belongs to one thread and should be reused: the context is made, and
// the model asserted, on first need. No answer depends on earlier questions, so
// results are the same at any number of threads.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_SOLVER_H
#define RECONFIGURE_LOGIC_SOLVER_H

#include "reconfigure/Logic/FeatureModel.h"
#include <optional>

namespace reconfigure {

class Solver {
public:
  /// \p Model must outlive the solver.
  explicit Solver(const FeatureModel &Model);
  ~Solver();

  const FeatureModel &model() const;
  /// Whether some constraint names this feature.
  bool constrains(llvm::StringRef Name) const;

  /// Whether a valid configuration has the values \p Fixed and satisfies \p F.
  bool satisfiable(const Formula &F, const Configuration &Fixed = {});
  bool implies(const Formula &A, const Formula &B) {
    return !satisfiable(A && !B);
  }

  /// A valid configuration. Which one is up to the solver, so it may save
  /// questions but must not reach a result.
  class Sample {
  public:
    virtual ~Sample() = default;
    virtual int64_t value(llvm::StringRef Name) const = 0;
  };
  using Setting = std::pair<llvm::StringRef, int64_t>;
  /// One with those values that satisfies \p F; null if there is none.
  std::shared_ptr<const Sample> sample(const Formula &F,
                                       llvm::ArrayRef<Setting> Fixed);
  /// Some that were found lately, for this unit or an earlier one.
  llvm::ArrayRef<std::shared_ptr<const Sample>> samples() const;

  /// The values of the Boolean features in \p Wishes, in the valid
  /// configuration that has \p Fixed, satisfies \p F, and grants each wish that
  /// goes with the earlier ones. There must be one.
  std::vector<int64_t> nearest(const Formula &F, llvm::ArrayRef<Setting> Fixed,
                               llvm::ArrayRef<Setting> Wishes);

  /// Values for \p Names, and for the names in \p F, that a valid
  /// configuration satisfying \p F has. In the order of \p Names, each gets its
  /// value in \p Preferred if it can, else its lowest.
  std::optional<Configuration> solve(const Formula &F,
                                     llvm::ArrayRef<std::string> Names = {},
                                     const Configuration &Preferred = {});

  /// A minimal set of constraints that contradict each other; empty if some
  /// configuration is valid.
  std::vector<Constraint> conflict();

  /// A short formula that agrees with \p F in every valid configuration.
  Formula simplify(const Formula &F);

  /// Frees what was kept about earlier questions.
  void forget();
  /// How often Z3 was asked.
  uint64_t calls() const;
  /// How often Z3 left a question open. It gets a fixed amount of work for
  /// each, and after running out no more questions until forget(). An open
  /// question counts as satisfiable, and has no sample.
  uint64_t giveUps() const;

private:
  class Z3;
  std::unique_ptr<Z3> Impl;
};

} // namespace reconfigure

#endif
