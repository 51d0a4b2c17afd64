//===- Runner.h - One run of one test ---------------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_RUNNER_H
#define RECONFIGURE_LIB_DRIVER_TEST_RUNNER_H

#include "Host/Process.h"
#include "Run.h"
#include "Test/Symptoms.h"
#include <atomic>

namespace reconfigure::testing {

struct Outcome {
  Symptoms Found;
  /// The file of marks.
  std::string Marks;
  bool TimedOut = false;
  double Seconds = 0;
};

class Runner {
public:
  /// It keeps its files in \p Folder.
  Runner(const Run &R, std::string Folder);

  /// \p Selection is for RECONFIGURE, and none for a real build. Any thread may
  /// call this.
  llvm::Expected<Outcome> run(build::Invocation Test,
                              std::optional<std::string> Selection,
                              unsigned Seconds);

private:
  std::string Folder;
  size_t Marks;
  bool Sanitizes;
  SourceFinder Sources;
  std::atomic<unsigned> Count = 0;
};

} // namespace reconfigure::testing

#endif
