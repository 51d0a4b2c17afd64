//===- Space.h - The valid configurations of one unit -----------*- C++ -*-===//
//
// Joins a unit's conditions with the feature model. An answer comes from the
// normal form, the cache or a known configuration where it can, and from Z3
// where it cannot.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_SPACE_H
#define RECONFIGURE_LOGIC_SPACE_H

#include "reconfigure/Logic/Cond.h"
#include "reconfigure/Logic/Solver.h"

namespace reconfigure {

class Space {
public:
  explicit Space(Solver &S) : S(S) {}

  Logic &logic() { return L; }
  const FeatureModel &model() const { return S.model(); }
  Cond fromFormula(const Formula &F) { return L.fromFormula(F, model()); }
  /// Short, and the same as \p C in every valid configuration.
  Formula describe(Cond C);

  /// Whether some valid configuration satisfies \p C.
  bool possible(Cond C);

  /// A valid configuration in \p Within that meets as many of \p Goals as go
  /// together, earlier ones first. The other features are as in \p Preferred
  /// where they can be. \p Within must be possible.
  Point pack(llvm::ArrayRef<Cond> Goals, Cond Within, const Point &Preferred);
  /// A valid configuration in \p C, which must be possible, with few features
  /// on.
  Point witness(Cond C) { return pack({}, C, lowest()); }
  Point lowest() const;
  Point highest() const;

private:
  class Packer;
  /// Takes note of the features that were added since the last call.
  void update();
  bool constrained(Cond C) const;
  /// Some valid configuration with these values that satisfies \p C.
  std::optional<Point> sample(Cond C, const Configuration &Fixed);

  Solver &S;
  Logic L;
  std::vector<std::string> Names;
  std::vector<bool> Constrained;
  bool AnyConstrained = false;
  std::vector<Point> Known;
  llvm::DenseMap<uintptr_t, bool> Answers;
};

} // namespace reconfigure

#endif
