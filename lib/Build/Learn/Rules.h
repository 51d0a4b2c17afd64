//===- Rules.h - A fact as a function of the options ------------*- C++ -*-===//
//
// A fact is true or false in each setting: that a file is compiled, or that a
// header has some line. Its function is a default followed by exceptions, each
// a set of flips:
//
//   NEED_CLOCK   by default                       false
//                WITH_RESUME=ON                   true
//                WITH_RESUME=ON, WITH_TLS=OFF     false
//
// Observed settings are taken from the smallest up, and one that the list gets
// wrong is added to it. So the list agrees with every observation, and is right
// beyond them once each exception has no more flips than it needs.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_RULES_H
#define RECONFIGURE_LIB_BUILD_LEARN_RULES_H

#include "Learn/Observations.h"

namespace reconfigure::build {

struct Rule {
  Setting Flips;
  bool Value;
  /// The sample that it comes from.
  size_t From;
};

/// The first is the default, and has no flips. A rule with the default's value
/// cancels only those whose flips it includes: what lifts one of the build's
/// objections says nothing of another.
using Rules = std::vector<Rule>;

inline bool includes(const Setting &Whole, const Setting &Flips) {
  return std::includes(Whole.begin(), Whole.end(), Flips.begin(), Flips.end());
}

inline bool cancels(const Rule &Later, const Rule &Earlier) {
  return Later.Value != Earlier.Value && includes(Later.Flips, Earlier.Flips);
}

/// False if there are no rules.
bool predict(llvm::ArrayRef<Rule> List, const Setting &Flips);

/// The rules of \p Values, from the samples of \p Seen that count.
Rules fit(const Column &Values, const Observations &Seen);

} // namespace reconfigure::build

#endif
