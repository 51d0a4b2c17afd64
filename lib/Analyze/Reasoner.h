//===- Reasoner.h - Many small questions about formulas ---------*- C++ -*-===//
//
// The search asks thousands of questions, each with a new formula. BDDs
// answer most of them without Z3, which would slow down as it went.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_REASONER_H
#define RECONFIGURE_LIB_ANALYZE_REASONER_H

#include "reconfigure/Logic/Space.h"

namespace reconfigure::analysis {

/// Answers as Solver does.
class Reasoner {
public:
  /// \p Names gives the order of the features in BDDs and in solve().
  Reasoner(Solver &S, llvm::ArrayRef<std::string> Names);

  const FeatureModel &model() const { return S.model(); }
  bool satisfiable(const Formula &F);
  bool implies(const Formula &A, const Formula &B) {
    return !satisfiable(A && !B);
  }
  /// Gives a value to each of the names, and to no other.
  std::optional<Configuration> solve(const Formula &F,
                                     const Configuration &Preferred = {});
  /// A configuration of \p Base that meets as many of \p Goals as go together,
  /// earlier ones first. The first must be able to hold with \p Base.
  Configuration pack(llvm::ArrayRef<Formula> Goals, const Formula &Base);
  /// The result need agree with \p F only within \p Care.
  Formula simplify(const Formula &F, const Formula &Care = {});

  /// Formula::holds(), counted as work.
  bool holds(const Formula &F, const Configuration &Config) {
    count(F);
    return F.holds(Config);
  }
  /// The names and numbers in all the questions so far.
  uint64_t work() const { return Work; }
  /// Z3 has left a question open, so the answers are no longer sure.
  bool gaveUp() const { return S.giveUps() != GiveUpsAtStart; }

private:
  void count(const Formula &F) {
    Work += std::min(F.size(), Formula::Printable);
  }
  void start();
  Configuration onlyNames(Configuration Config) const;
  /// None if the BDD is too large.
  std::optional<Cond> toBDD(const Formula &F);

  Solver &S;
  std::vector<std::string> Names;
  std::optional<Space> Valid;
  uint64_t CallsAtStart = 0, GiveUpsAtStart, Work = 0;
};

} // namespace reconfigure::analysis

#endif
