//===- Report.h - The results of one run ------------------------*- C++ -*-===//
//
// A header is read by many units, and a unit is parsed many times, so one fault
// arrives many times. A Report holds each finding once, in source order, with
// the union of its conditions. Every output format is a function of it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REPORT_REPORT_H
#define RECONFIGURE_REPORT_REPORT_H

#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure {

/// What a check looked at, and what it did not.
struct CheckScope {
  /// The features that some unit reads.
  std::vector<std::string> Varied;
  /// A macro that looks like an option, but kept the build's value.
  struct Held {
    std::string Name, Reason;
    /// The arguments that would have it checked. It may be empty.
    std::string Flag;
  };
  std::vector<Held> Fixed;
  /// Whatever else limits the result, as sentences.
  std::vector<std::string> Notes;
  /// For --since.
  std::string Revision;
};

/// How one of the project's tests did, over all configurations.
struct TestResult {
  /// A test that has earned several gets the last.
  enum Kind : uint8_t {
    Passes,
    Fails, ///< In some configurations.
    FailsEverywhere,
    Unfinished,
    Flaky,
    /// It fails in the one program, and not in the real build.
    OnlyRewritten
  };

  std::string Name;
  Kind Verdict = Passes;
  /// When the build has it.
  Formula When;
  unsigned Runs = 0;
  /// The runs stand for every configuration that builds.
  bool Exhaustive = false;
  /// Those that some run has read.
  std::set<std::string> Features;
  /// What else the user should know, as part of a sentence.
  std::string Note;
};

struct Report {
  /// Files under this absolute folder are named relative to it.
  std::string Root;
  /// Their own lists of findings are empty.
  std::vector<UnitResult> Units;
  std::vector<Finding> Findings;
  /// Failures that belong to no unit, such as a malformed model.
  std::vector<std::string> Errors;
  /// For --check and --analyze.
  std::optional<CheckScope> Scope;
  /// The findings were compared with a baseline or a revision.
  bool Compared = false;
  /// For --test, with the regions whose code no run has entered.
  std::vector<TestResult> Tests;
  std::vector<RegionInfo> Unentered;

  /// \p File as the outputs name it.
  std::string display(llvm::StringRef File) const;
};

/// Moves the units' findings into one list with \p Others, which belong to no
/// unit. \p S shortens the unions of conditions. The order of the inputs does
/// not change the findings.
Report makeReport(std::string Root, std::vector<UnitResult> Units,
                  std::vector<Finding> Others, Solver &S);

/// That each feature of \p Config has its value there.
Formula hasValues(const Configuration &Config);

/// A deliberate #error. It excludes its configurations, and is no bug.
inline bool isExclusion(const Finding &F) {
  return F.Check == "error-directive";
}

/// A warning's condition says nothing of the configurations in which its unit
/// does not compile. These are the others; for an error, all.
Formula whereMeant(const Finding &F, const Report &R);

/// Sets Known on each finding that \p Baseline has too. A finding that has
/// spread to more configurations than an exact one of the baseline is new, and
/// so is an error in a configuration that built.
void applyBaseline(Report &R, const Report &Baseline, Solver &S);

/// Whether some confirmed, new bug has at least this severity.
bool fails(const Report &R, Severity Threshold = Severity::Warning);

/// Whether some unit was lifted or analyzed only in part, or some test has no
/// verdict.
bool reachedLimit(const Report &R);

} // namespace reconfigure

#endif
