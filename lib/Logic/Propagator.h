//===- Propagator.h - The questions that need no solver ---------*- C++ -*-===//
//
// A feature model is nearly all implications, so Sat answers most questions in
// microseconds, where a call of Z3 takes a few hundred. What needs a long
// search, or arithmetic, is left to Z3.
//
// An integer feature is a variable `N >= c` for each c that it is compared to.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LOGIC_PROPAGATOR_H
#define RECONFIGURE_LIB_LOGIC_PROPAGATOR_H

#include "Sat.h"
#include "reconfigure/Logic/Solver.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure {

class Propagator {
public:
  explicit Propagator(const FeatureModel &Model);

  /// Whether a valid configuration has the values \p Fixed and satisfies \p F;
  /// nothing if that is not plain. The one that it finds has each of the
  /// Boolean \p Wishes that goes with the earlier ones that it has.
  std::optional<bool> check(const Formula &F,
                            llvm::ArrayRef<Solver::Setting> Fixed,
                            llvm::ArrayRef<Solver::Setting> Wishes = {});
  /// What the last check() found, if it said yes. It needs this propagator.
  std::shared_ptr<const Solver::Sample> sample() const;

private:
  class Solution;
  using Literal = Sat::Literal;
  static constexpr Literal False = Sat::False, True = Sat::True;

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

  Thresholds &feature(llvm::StringRef Name);
  Literal atLeast(Thresholds &Of, int64_t Bound);
  Literal above(Thresholds &Of, int64_t Bound);
  Literal implying(const Formula &F, bool Value);
  void require(const Formula &F, bool Value, Literal Unless);
  void compare(const Formula &F, bool Value, Literal Unless);
  int64_t value(llvm::StringRef Name, const llvm::BitVector &In) const;

  const FeatureModel &Model;
  Sat Core;
  llvm::StringMap<Thresholds> Features;
  /// The Tseitin variable for a part of a formula, which is held so that its
  /// identity is not given to another. Questions share them.
  llvm::DenseMap<std::pair<const void *, unsigned>, std::pair<Literal, Formula>>
      Parts;
  std::vector<Opaque> Opaques;
  /// How many of those are the model's, once it has been encoded.
  std::optional<size_t> ModelOpaques;
};

} // namespace reconfigure

#endif
