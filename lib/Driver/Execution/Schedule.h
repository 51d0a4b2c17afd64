//===- Schedule.h - Getting each unit's result ------------------*- C++ -*-===//
//
// A result comes from what --merge has read, from the cache, or from a worker
// that runs checkUnit().
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_SCHEDULE_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_SCHEDULE_H

#include "Project/Variability.h"

namespace reconfigure {

class Scheduler {
public:
  Scheduler(Session &S, Project &P, const Variability &V) : S(S), P(P), V(V) {}

  void liftAll();
  /// Returns how many of \p Wanted were not stored or cached. \p Verb is for
  /// the progress line.
  size_t lift(llvm::StringRef Verb, llvm::ArrayRef<Unit *> Wanted);
  /// \p U as a shard or the plugin leaves it for --merge.
  std::string storeForMerge(const Unit &U);
  /// Stands for all that the result of \p U depends on, other than files.
  std::string key(const Unit &U);

private:
  UnitJob job(const Unit &U) const;
  WorkerOptions workers() const;
  /// Runs in a worker. Returns its profile, a null, and the stored result.
  std::string work(const Unit &U);
  void accept(Unit &U, const TaskOutcome &Outcome);
  /// The counts of work are those of all the times that a unit was lifted.
  void setResult(Unit &U, UnitResult Result) const;
  bool adopt(Unit &U, const StoredUnit &Entry, llvm::StringRef Key);
  bool reuse(Unit &U);

  Session &S;
  Project &P;
  const Variability &V;
  std::string FamilyKey;
};

} // namespace reconfigure

#endif
