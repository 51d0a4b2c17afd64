//===- Explore.h - The configurations that one test tells apart -*- C++ -*-===//
//
// Configurations that agree on the features that a run has read give the same
// run (SPLat: Kim and others, FSE 2013). So each run stands for a cube, and the
// next is in a configuration outside all cubes so far. When none is left, the
// test is exhausted, and the failing cubes are the exact condition.
//
// The budget may end first. So the first runs are chosen to have every pair of
// values, and then every three, and a failure is shrunk to the values it needs.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_EXPLORE_H
#define RECONFIGURE_LIB_DRIVER_TEST_EXPLORE_H

#include "Test/Symptoms.h"
#include "reconfigure/Logic/FeatureModel.h"

namespace reconfigure::testing {

struct Trial {
  Configuration Config;
  /// The part of Config that the run has read.
  Configuration Read;
  Symptoms Found;
};

/// Values under which a test has a symptom.
struct Cause {
  Configuration Values;
  /// A whole configuration with them.
  Configuration Witness;
};

struct Exploration {
  std::vector<Trial> Trials;
  /// Also counts those that were repeated.
  unsigned Runs = 0;
  bool Exhaustive = false;
  /// A configuration in which two runs ended differently. There are no Causes.
  std::optional<Configuration> Flaky;
  std::map<Symptom, std::vector<Cause>> Causes;
};

class TestSubject {
public:
  virtual ~TestSubject() = default;
  /// A whole configuration in which the test can run and \p When holds. It is
  /// near the starting one, but for the values in \p Wanted.
  virtual std::optional<Configuration> choose(const Formula &When,
                                              const Configuration &Wanted) = 0;
  /// Nothing if the test can be run no more.
  virtual std::optional<Trial> run(const Configuration &Config) = 0;
};

/// Tries at most \p Budget configurations, and if a test fails in a sample, as
/// many again to shrink that.
Exploration explore(TestSubject &Test, const FeatureModel &Model,
                    unsigned Budget);

/// That each feature has its value in \p Values.
Formula cubeOf(const Configuration &Values, const FeatureModel &Model);

} // namespace reconfigure::testing

#endif
