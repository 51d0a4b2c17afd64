//===- Prober.h - Trying a setting ------------------------------*- C++ -*-===//
//
// All that learning needs of a build.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_PROBER_H
#define RECONFIGURE_LIB_BUILD_LEARN_PROBER_H

#include "Snapshot.h"
#include "llvm/ADT/ArrayRef.h"

namespace reconfigure::build {

struct Probe {
  enum Kind : uint8_t {
    Accepted,
    Rejected,
    /// It hung or could not be run, which says nothing about the setting.
    Unanswered
  };
  Kind How = Unanswered;
  Snapshot Made;
  /// Why it was not accepted: on one line, and with the command's last lines.
  std::string Reason, Failure;
};

class Prober {
public:
  /// Whether the platform checks of an earlier setting may be used.
  enum class Checks : uint8_t {
    Remembered,
    /// Likewise, but nothing else is taken over, so the setting can be built.
    OfStart,
    Fresh
  };

  virtual ~Prober() = default;
  virtual std::vector<Probe> probe(llvm::ArrayRef<BuildRequest> Requests,
                                   Checks Platform) = 0;
  /// Whether the two kinds of Checks can give different snapshots.
  virtual bool checksCanBeStale() const { return false; }
  /// Forgets each check that the last Fresh probe has answered otherwise, or
  /// has not made. Returns whether there was any.
  virtual bool forgetStaleChecks() { return false; }
};

} // namespace reconfigure::build

#endif
