//===- Progress.h - How far the work has come -------------------*- C++ -*-===//
//
// On a terminal, one line that is redrawn, with each error above it as soon as
// it is known. In a log, a note every ten seconds. The final list of findings
// does not depend on either.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRESS_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRESS_H

#include "reconfigure/Support/Results.h"
#include "llvm/ADT/StringSet.h"
#include <chrono>

namespace reconfigure {

class Progress {
public:
  Progress(llvm::StringRef Verb, size_t Total, llvm::StringRef Items = "units");
  ~Progress();

  /// The item of this name is done.
  void step(llvm::StringRef Name);
  /// Takes note of the errors among \p Findings that are news.
  void found(llvm::ArrayRef<Finding> Findings);
  /// Some time has passed.
  void tick();
  /// Where units take long, a log too gets the errors that are sure to stand.
  void announceInLogs() { InLogs = true; }

private:
  using Clock = std::chrono::steady_clock;
  std::string errorsSoFar() const;

  llvm::StringRef Verb, Items;
  size_t Total, Count = 0;
  bool OnTerminal, Drawn = false;
  std::string Last;
  llvm::StringSet<> Errors;
  /// Those that the terminal does not show yet.
  std::vector<std::string> Waiting;
  Clock::time_point Started = Clock::now(), Noted = Started;
  bool InLogs = false;
};

} // namespace reconfigure

#endif
