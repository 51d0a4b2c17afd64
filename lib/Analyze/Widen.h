//===- Widen.h - From a witness to a condition ------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_ANALYZE_WIDEN_H
#define RECONFIGURE_LIB_ANALYZE_WIDEN_H

#include "Trials.h"

namespace reconfigure::analysis {

/// What the rewritten unit, or Lift, has said about one alarm.
struct Evidence {
  /// Each is enough to raise it.
  std::vector<Formula> Conditions;
  /// Nothing else raises it.
  bool Complete = false;
};

struct Widened {
  Formula Condition;
  bool Exact = false;
};

/// The condition of \p Raised, which some sample has. The result agrees with
/// every sample, those that it adds included.
Widened widen(const Alarm &Raised, Evidence Known, const SearchSpace &Configs,
              Trials &Runs);

/// Whether some sample contradicts \p Result.
bool contradicted(const Alarm &Raised, const Widened &Result,
                  const SearchSpace &Configs, const Trials &Runs);

} // namespace reconfigure::analysis

#endif
