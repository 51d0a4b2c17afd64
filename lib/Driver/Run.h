//===- Run.h - One run, from the options to the exit status -----*- C++ -*-===//
//
// The tool and the plugin fill a Run's parts in this order:
//
//   Options/     Session       what was asked for
//   Project/     Project       sources and commands
//                Variability   the features, and when each unit is built
//   Execution/   Scheduler     each unit's result, from workers or the cache
//                Program       the same again, until the units agree
//   Output/                    the program, the reports and the status
//
// Each step takes only the parts before it. Only Output/ sees them all.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_RUN_H
#define RECONFIGURE_LIB_DRIVER_RUN_H

#include "Execution/Program.h"
#include "Since/Change.h"
#include "reconfigure/Report/Report.h"

namespace reconfigure {

enum ExitStatus : int { Done = 0, Found = 1, Failure = 2, Limited = 3 };

struct TargetLinks;
namespace testing {
class MarkTable;
} // namespace testing

struct Run {
  Session S;
  Project P;
  Variability V;
  Scheduler Work{S, P, V};
  Program Linked{S, P, V};
  /// Under --project, what stands in for most of Linked.
  std::shared_ptr<TargetLinks> Targets;
  /// Set once the programs have been built for --test.
  std::shared_ptr<testing::MarkTable> Marks;
  /// The findings that are not new.
  Report Baseline;
  /// For --since: what differs from the revision, and the same run on that.
  std::optional<reconfigure::Change> Change;
  std::unique_ptr<Run> Earlier;
};

/// Reads the tool's command line. False after a mistake in it.
bool start(Run &R, llvm::ArrayRef<const char *> Words);
/// Whether the units are taken as one program.
bool linksUnits(const Run &R);
/// All the steps, up to the program's text. \p Words are those of start().
llvm::Error process(Run &R, llvm::ArrayRef<const char *> Words);

} // namespace reconfigure

#endif
