//===- Trace.h - One profile of all workers ---------------------*- C++ -*-===//
//
// Any stage can mark its work with llvm::TimeTraceScope. Each process records
// its own scopes, and they are joined here into Clang's time-trace format.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_TRACE_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_TRACE_H

#include "llvm/Support/JSON.h"

namespace reconfigure {

class Trace {
public:
  /// Starts to record the scopes of the calling thread.
  static void start();
  /// Stops, and returns what was recorded.
  static std::string stop();

  void add(llvm::StringRef Recording);
  std::string str() const;

private:
  /// Their times count from the epoch.
  llvm::json::Array Events;
};

} // namespace reconfigure

#endif
