//===- Tests.h - The results of --test --------------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REPORT_TESTS_H
#define RECONFIGURE_LIB_REPORT_TESTS_H

#include "reconfigure/Report/Report.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

/// As the JSON report has them, in the order of TestResult::Kind.
inline constexpr llvm::StringRef TestVerdicts[] = {
    "passes",     "fails", "fails-everywhere",
    "unfinished", "flaky", "only-rewritten"};

/// "passes in every configuration; exhaustive: 4 runs over 2 features".
std::string describeTest(const TestResult &Test);

/// A line for each test, and the first regions that none entered.
void printTests(const Report &R, llvm::raw_ostream &OS);

/// One test case for each test, and one for the build.
void writeJUnit(const Report &R, const FeatureModel &Model,
                llvm::raw_ostream &OS);

} // namespace reconfigure

#endif
