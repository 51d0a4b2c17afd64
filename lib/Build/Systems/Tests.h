//===- Tests.h - The tests of a configured build ----------------*- C++ -*-===//
//
// Each build system lists its tests, and is later asked to run one at a time.
// So fixtures, environments and expected failures mean what they always do.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_TESTS_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_TESTS_H

#include "Systems/BuildSystem.h"
#include "llvm/Support/JSON.h"

namespace reconfigure::build {

/// \p Commands are those of the build, which need not have run.
llvm::Expected<std::vector<TestCase>>
listCMakeTests(const Folders &In, llvm::ArrayRef<Invocation> Commands,
               unsigned Seconds);

/// The Ninja target that builds all that Meson's tests need.
constexpr llvm::StringLiteral MesonTestPrograms = "meson-test-prereq";
/// \p Listed is what `meson introspect --tests` prints.
std::vector<TestCase> listMesonTests(const Folders &In,
                                     const llvm::json::Value &Listed);

/// Automake's tests one by one, or else the goal `check` or `test` as a whole.
/// \p Recorded is \p Make with the stand-ins. It is run, to record the programs
/// of the tests.
std::vector<TestCase> listMakeTests(const Invocation &Make,
                                    const Invocation &Recorded,
                                    unsigned Seconds);

/// \p Output of a test's command, without the build system's opening and
/// summary.
llvm::StringRef withoutSummary(llvm::StringRef Output);

} // namespace reconfigure::build

#endif
