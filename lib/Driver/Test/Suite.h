//===- Suite.h - The project's tests, in every configuration ----*- C++ -*-===//
//
//   Instrument   the rewritten units get marks, before they are built
//   Runner       runs one test once, and says what it read and what went wrong
//   Explore      chooses the configurations for one test
//   Suite        stages each test, and has it explored
//   Verdicts     confirms each failure on a real build, and reports
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_SUITE_H
#define RECONFIGURE_LIB_DRIVER_TEST_SUITE_H

#include "Build/ProjectBuild.h"
#include "Test/Explore.h"
#include "Test/Runner.h"

namespace reconfigure::testing {

/// A test as some settings define it.
struct TestVariant {
  std::string Name, Definition;
  Formula When;
  Exploration Explored;
  /// The time limit of its last run.
  unsigned Seconds = 0;
  /// Why it was not run, or not as far as the budget allows.
  std::string Trouble;
  /// Some run has started a rewritten program.
  bool Marked = false;
};

/// The configurations in which a test can run: those that are valid, that
/// build, and that the one program has.
class Testable {
public:
  Testable(const Run &R, const Report &Results);

  const FeatureModel &model() const { return Model; }
  const Requests &settings() const { return Settings; }
  /// \p S is for model().
  std::optional<Configuration>
  choose(const Formula &When, const Configuration &Wanted, Solver &S) const;
  BuildSetting settingOf(const Configuration &Config) const;
  /// As RECONFIGURE has it.
  std::string selection(const Configuration &Config) const;

private:
  FeatureModel Model;
  Requests Settings;
};

/// The test of \p Ready that \p Name names; with --test=COMMAND, that command
/// in
/// \p Folder.
std::optional<build::TestCase> findTest(const Options &Opts,
                                        const build::Stage &Ready,
                                        llvm::StringRef Name,
                                        llvm::StringRef Folder);

/// Adds to \p Results each test's verdict, and gives the findings.
std::vector<Finding> judgeTests(Run &R, const Testable &Space, Runner &Runs,
                                llvm::ArrayRef<TestVariant> Tests,
                                Report &Results);

} // namespace reconfigure::testing

#endif
