//===- Workers.h - Tasks in parallel, each safe from the others -*- C++ -*-===//
//
// Workers are forked processes rather than threads. A task that crashes,
// overflows its stack or never ends takes only its own worker with it, and a
// task's memory can be told from the others'. A worker does many tasks, so what
// it has set up, such as a solver, is reused.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_WORKERS_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_WORKERS_H

#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/Support/Error.h"
#include <functional>

namespace reconfigure {

struct WorkerOptions {
  /// 0 is one for each core.
  unsigned Count = 0;
  /// Run the tasks here, one after another and unprotected.
  bool InProcess = false;
  /// Past either, a task is killed. 0 is no limit.
  double KillSeconds = 0;
  uint64_t KillMegabytes = 0;
  /// Called here about once a second. It may be empty.
  std::function<void()> Tick;
  /// Called here with a task's index and what it gave to sendInterim().
  std::function<void(size_t, llvm::StringRef)> Interim;
};

struct TaskCost {
  double Seconds = 0;
  /// The most that its worker held in memory.
  uint64_t PeakBytes = 0;
};

struct TaskOutcome {
  /// What the task returned.
  std::string Value;
  /// Why it returned nothing, such as "crashed (Segmentation fault)".
  std::string Failure;
  /// The failure is that it reached a limit.
  bool OverLimit = false;
  TaskCost Cost;
};

/// From within a task: a result that stands if the task does not end.
void sendInterim(llvm::StringRef Value);

/// From now on SIGINT, SIGTERM and SIGHUP make runTasks() stop its tasks and
/// return. A second one ends the process.
void catchInterruptions();
/// The signal that has arrived, or 0.
int interruption();

/// Calls \p Task in a worker for each index below \p Count, and \p Done here as
/// each one ends. A task sees memory as it was when its worker started, and its
/// changes are not seen here. The caller must have no other threads at work.
void runTasks(size_t Count, const WorkerOptions &Options,
              llvm::function_ref<std::string(size_t)> Task,
              llvm::function_ref<void(size_t, TaskOutcome)> Done);

/// Calls \p Work with room for deep recursion.
void runOnLargeStack(llvm::function_ref<void()> Work);

} // namespace reconfigure

#endif
