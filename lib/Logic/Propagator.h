//===- Propagator.h - The questions that need no solver ---------*- C++ -*-===//
//
// A feature model is nearly all implications, so unit propagation answers most
// questions in microseconds, where a call of Z3 takes a few hundred. What needs
// a real search, or arithmetic, is left to Z3.
//
// An integer feature is a variable `N >= c` for each c that it is compared to.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LOGIC_PROPAGATOR_H
#define RECONFIGURE_LIB_LOGIC_PROPAGATOR_H

#include "reconfigure/Logic/Solver.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure {

class Propagator {
public:
  explicit Propagator(const FeatureModel &Model);

  /// Whether a valid configuration has the values \p Fixed and satisfies \p F;
  /// nothing if that is not plain.
  std::optional<bool> check(const Formula &F,
                            llvm::ArrayRef<Solver::Setting> Fixed);
  /// What the last check() found, if it said yes. It needs this propagator.
  std::shared_ptr<const Solver::Sample> sample() const;

private:
  class Solution;
  /// Twice a variable, plus one if it is on.
  using Literal = uint32_t;
  using Clause = llvm::SmallVector<Literal, 4>;
  static constexpr Literal False = 0, True = 1;

  struct Thresholds {
    llvm::StringRef Name;
    int64_t Low, High;
    std::map<int64_t, Literal> AtLeast;
  };
  /// A comparison that is checked only at the end, if its auxiliary is on.
  struct Opaque {
    Literal Auxiliary;
    Formula Holds;
  };

  // Encoding.
  Literal fresh();
  Literal auxiliary();
  Thresholds &feature(llvm::StringRef Name);
  Literal atLeast(Thresholds &Of, int64_t Bound);
  Literal above(Thresholds &Of, int64_t Bound);
  Literal implying(const Formula &F, bool Value);
  void require(const Formula &F, bool Value, Literal Unless);
  void compare(const Formula &F, bool Value, Literal Unless);
  void add(Clause Literals);

  // Searching.
  bool assign(Literal L);
  bool examine(uint32_t Index);
  bool propagate();
  void undo(size_t TrailSize);
  std::optional<bool> search(size_t ModelUnsatisfied);
  std::optional<bool> ask(const Formula &F,
                          llvm::ArrayRef<Solver::Setting> Fixed);
  int64_t value(llvm::StringRef Name, const llvm::BitVector &In) const;

  const FeatureModel &Model;
  llvm::StringMap<Thresholds> Features;
  /// Tseitin variables, which stand for parts of a formula. Those of one
  /// question are used again for the next.
  std::vector<Literal> Auxiliaries;
  size_t UsedAuxiliaries = 0;
  llvm::DenseMap<std::pair<const void *, unsigned>, Literal> Parts;
  std::vector<Opaque> Opaques;
  /// Thresholds that are not the model's.
  std::vector<std::pair<Thresholds *, int64_t>> Asked;
  bool Contradictory = false;

  std::vector<Clause> Clauses;
  /// By literal.
  std::vector<std::vector<uint32_t>> Occurrences;
  llvm::BitVector Holds;
  std::vector<Literal> Trail;
  size_t Propagated = 0;
  /// A variable without a value counts as off. These clauses need one on.
  std::vector<uint32_t> Unsatisfied;

  /// The last solution, and the values that thresholds in Asked gave it.
  llvm::BitVector Found;
  Configuration FoundNumbers;
};

} // namespace reconfigure

#endif
