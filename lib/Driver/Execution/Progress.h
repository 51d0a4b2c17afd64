//===- Progress.h - How far the work has come -------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRESS_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_PROGRESS_H

#include "llvm/ADT/StringRef.h"
#include <chrono>

namespace reconfigure {

/// One line that is redrawn if standard error is a terminal, and otherwise a
/// note each minute.
class Progress {
public:
  Progress(llvm::StringRef Verb, size_t Total);
  ~Progress();

  void step(llvm::StringRef Name);

private:
  void draw(llvm::StringRef Name);

  llvm::StringRef Verb;
  size_t Total, Count = 0;
  bool Shown;
  std::chrono::steady_clock::time_point Noted =
      std::chrono::steady_clock::now();
};

} // namespace reconfigure

#endif
