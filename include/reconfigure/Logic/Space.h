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
#include "llvm/ADT/BitVector.h"
#include <deque>

namespace reconfigure {

class Space {
public:
  explicit Space(Solver &S);

  Logic &logic() { return L; }
  const FeatureModel &model() const { return S.model(); }
  Cond fromFormula(const Formula &F) { return L.fromFormula(F, model()); }
  /// Short, and the same as \p C in every valid configuration.
  Formula describe(Cond C);

  /// Whether some valid configuration satisfies \p C.
  bool possible(Cond C);

  /// A valid configuration in \p Within that meets as many of \p Goals as go
  /// together, earlier ones first. The features \p Relevant are as in
  /// \p Preferred where they can be. The rest are up to Z3, and so must not
  /// matter. \p Within must be possible.
  Point pack(llvm::ArrayRef<Cond> Goals, Cond Within, const Point &Preferred,
             llvm::ArrayRef<unsigned> Relevant);
  /// A valid configuration in \p C, which must be possible, with few features
  /// on; or one close to \p Preferred.
  Point witness(Cond C) { return witness(C, lowest()); }
  Point witness(Cond C, const Point &Preferred);
  Point lowest() const;
  Point highest() const;

private:
  class Packer;
  /// Takes note of the features that were added since the last call.
  void update();
  bool constrained(Cond C) const;
  /// A sample, with the values that have been asked of it so far.
  struct Example {
    std::shared_ptr<const Solver::Sample> From;
    Point Values;
    llvm::BitVector Filled;
  };
  int64_t valueIn(Example &At, unsigned Feature);
  /// A valid configuration that satisfies \p C and has the values of the
  /// features \p Set; null if there is none.
  Example *example(Cond C, llvm::ArrayRef<unsigned> Set = {},
                   llvm::ArrayRef<std::optional<int64_t>> Values = {});

  Solver &S;
  Logic L;
  std::vector<std::string> Names;
  std::vector<bool> Constrained;
  bool AnyConstrained = false;
  std::deque<Example> Known;
  llvm::DenseMap<uintptr_t, bool> Answers;
};

} // namespace reconfigure

#endif
