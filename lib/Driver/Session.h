//===- Session.h - What every step of a run shares --------------*- C++ -*-===//
//
// The options, the files that may be written, the cache, the profile, and the
// failures that belong to no unit. It knows nothing of the project.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_SESSION_H
#define RECONFIGURE_LIB_DRIVER_SESSION_H

#include "Execution/Cache.h"
#include "Execution/Trace.h"
#include "Output/Files.h"
#include "reconfigure/Driver/Options.h"

namespace reconfigure {

struct Session {
  Options Opts;
  OutputFiles Files;
  UnitCache Cache{Opts};
  Trace Profile;
  /// Failures that belong to no unit.
  std::vector<std::string> Errors;
  /// What was not looked at, as lines for the end of a check.
  std::vector<std::string> Limits;
  /// Some of those are units that should have been checked.
  bool LeftOutUnits = false;
  /// The caller prints the failures and the findings.
  bool Silent = false;

  Session() = default;
  Session(const Session &) = delete;

  /// Prints \p E and keeps it for the report. Returns whether it was a failure.
  bool fail(llvm::Error E);
};

/// While one exists, say() prints only errors. It is for a second run, whose
/// notes would repeat those of the first.
struct QuietNotes {
  QuietNotes() { ++Count; }
  ~QuietNotes() { --Count; }
  static inline unsigned Count = 0;
};

/// Prints "clang-reconfigure: LABEL: MESSAGE" on standard error.
void say(llvm::StringRef Label, const llvm::Twine &Message);

} // namespace reconfigure

#endif
