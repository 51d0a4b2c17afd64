//===- Analyze.h - From alarms to findings with conditions ------*- C++ -*-===//
//
// An analyzer runs once on the rewritten unit, and so sees every configuration.
// Its alarms are only leads. A lead becomes a finding when the same analyzer
// gives it on the original source in some configuration, the witness. A bounded
// number of further runs then widens the witness to a condition.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_ANALYZE_ANALYZE_H
#define RECONFIGURE_ANALYZE_ANALYZE_H

#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Rewrite/Dialect.h"
#include "reconfigure/Support/Family.h"
#include "reconfigure/Support/Results.h"
#include <chrono>

namespace reconfigure {

/// allAnalyzers() may give more values than are named here.
enum class AnalyzerKind : uint8_t { Clang, FramaC, GCC, Cppcheck };

std::vector<AnalyzerKind> allAnalyzers();
/// The name that users give it, such as "frama-c".
llvm::StringRef analyzerName(AnalyzerKind Kind);
/// A few words, such as "GCC's -fanalyzer".
llvm::StringRef analyzerDescription(AnalyzerKind Kind);
llvm::Expected<AnalyzerKind> parseAnalyzer(llvm::StringRef Name);
/// The error names the package to install.
llvm::Error checkInstalled(AnalyzerKind Kind);

struct AnalyzeOptions {
  /// Where a whole-program analyzer starts.
  std::string Entry = "main";
  /// Passed on as they are; for Clang, to its front end.
  std::map<AnalyzerKind, std::vector<std::string>> Arguments;
  /// For each run of an analyzer that is a separate program.
  unsigned Seconds = 120;
  /// Scales how many runs may confirm and widen findings.
  unsigned Effort = 1;
  /// No run but the first starts after this.
  std::chrono::steady_clock::time_point Deadline =
      std::chrono::steady_clock::time_point::max();
  /// The unit is one of a project's, whose units each read the same headers.
  /// Its warnings get half the budget.
  bool OneOfMany = false;
  /// If there are any, warnings are sought only in these files' functions.
  std::vector<std::string> WarnedFiles;
};

/// A unit, and how it came to be.
struct Subject {
  const Command &Cmd;
  const Family &Features;
  /// When the build compiles it.
  Formula Presence;
  const UnitResult &Unit;
  /// The flags that compile Unit.Text.
  std::vector<std::string> RewrittenFlags;
};

struct Analysis {
  std::vector<Finding> Findings;
  /// Where the analyzer failed or ran out of budget.
  std::vector<Caveat> Gaps;
  /// How often the original source was given to it.
  unsigned VariantRuns = 0;
  /// It failed, or the deadline passed.
  bool CutShort = false;
};

/// The dialect that \p Kind reads.
Dialect dialectFor(AnalyzerKind Kind);
/// \p Cmd with the system headers that \p Kind reads. A rewritten unit can hold
/// what those headers' macros expand to.
llvm::Expected<Command> commandFor(AnalyzerKind Kind, const Command &Cmd);

/// \p In must have been rewritten with commandFor() and dialectFor().
Analysis analyze(AnalyzerKind Kind, const Subject &In, Solver &S,
                 const AnalyzeOptions &Options);

/// Confirms and widens \p Leads, with the compiler as the analyzer. It also
/// looks for the warnings that need other code to be absent.
Analysis checkWarnings(llvm::ArrayRef<Finding> Leads, const Subject &In,
                       Solver &S, const AnalyzeOptions &Options);

} // namespace reconfigure

#endif
