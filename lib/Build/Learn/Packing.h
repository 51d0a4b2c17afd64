//===- Packing.h - Settings that try many things at once --------*- C++ -*-===//
//
// Single flips show what each option does alone. What options do together shows
// in a few settings with many flips: a covering array has every combination of
// two or three options in some row, and its size grows with the logarithm of
// their number.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_PACKING_H
#define RECONFIGURE_LIB_BUILD_LEARN_PACKING_H

#include "Learn/Rules.h"
#include <random>

namespace reconfigure::build {

class Packer {
public:
  /// Each of \p Moves is a small setting that is known to be accepted, and
  /// \p Accepts predicts the others.
  Packer(std::vector<Setting> Moves, Rules Accepts, std::mt19937 &Random)
      : Moves(std::move(Moves)), Accepts(std::move(Accepts)), Random(Random) {}

  /// Takes each move that \p Wanted allows, in a random order, unless it would
  /// be rejected.
  Setting pack(llvm::function_ref<bool(const Setting &)> Wanted);
  /// Takes each move with a chance of one in \p Odds.
  Setting packAtRandom(unsigned Odds);

  /// Rows that, with \p Tried, have nearly every accepted combination of values
  /// of \p Strength options.
  std::vector<Setting> cover(llvm::ArrayRef<Setting> Tried, unsigned Strength);

private:
  std::vector<Setting> Moves;
  Rules Accepts;
  std::mt19937 &Random;
};

/// Both sets of flips; nothing if they give an option two values.
std::optional<Setting> combine(const Setting &A, const Setting &B);

} // namespace reconfigure::build

#endif
