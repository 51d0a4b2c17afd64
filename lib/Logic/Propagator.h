//===- Propagator.h - The questions that need no solver ---------*- C++ -*-===//
//
// A feature model is nearly all implications, and following those answers most
// questions in microseconds, where a call of Z3 takes a few hundred. What needs
// a real search, or arithmetic, is left to Z3.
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
  /// nothing if that is not plain. If one does, \p Found is set to it.
  std::optional<bool> check(const Formula &F,
                            llvm::ArrayRef<Solver::Setting> Fixed,
                            llvm::BitVector &Found);
  /// The value of a feature in what check() found.
  int64_t value(llvm::StringRef Name, const llvm::BitVector &Found) const;

private:
  /// Twice a variable, plus one if it is on.
  using Literal = uint32_t;
  using Clause = llvm::SmallVector<Literal, 4>;
  static constexpr Literal NoLiteral = ~0U;

  Literal fresh();
  Literal named(llvm::StringRef Name);
  Literal implying(const Formula &F, bool Value);
  void require(const Formula &F, bool Value, Literal Unless);
  void add(Clause Literals);

  bool assign(Literal L);
  bool examine(uint32_t Index);
  bool propagate();
  void undo(size_t TrailSize);
  std::optional<bool> search();
  std::optional<bool> ask(const Formula &F,
                          llvm::ArrayRef<Solver::Setting> Fixed);

  const FeatureModel &Model;
  llvm::StringMap<Literal> Names;
  /// Variables that stand for parts of a formula. Those of one question are
  /// used again for the next.
  std::vector<Literal> Helpers;
  size_t UsedHelpers = 0;
  llvm::DenseMap<std::pair<const void *, unsigned>, Literal> Parts;
  /// Some part compares numbers. It counts as true, so only "no" is sure.
  bool Loose = false;
  bool Contradictory = false;

  std::vector<Clause> Clauses;
  /// By literal.
  std::vector<std::vector<uint32_t>> Containing;
  std::vector<bool> Holds;
  std::vector<Literal> Trail;
  size_t Propagated = 0;
  /// A variable without a value counts as off. These clauses need one on.
  std::vector<uint32_t> Wanting;
};

} // namespace reconfigure

#endif
