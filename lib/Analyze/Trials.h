//===- Trials.h - The runs of one analyzer on one unit ----------*- C++ -*-===//
//
// All findings of a unit share their runs: each run is kept, and answers for
// every alarm. Runs that only widen a condition are paid from a budget, and so
// is the reasoning between them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_TRIALS_H
#define RECONFIGURE_LIB_ANALYZE_TRIALS_H

#include "SearchSpace.h"
#include <deque>

namespace reconfigure::analysis {

/// An alarm, as far as it is the same in all variants. Numbers in a message,
/// such as an array's length, do not count.
struct Key {
  explicit Key(const Alarm &A);

  Place Where;
  std::string Check, Shape;

  /// All that a rewritten unit keeps for certain.
  bool sameSite(const Alarm &A) const {
    return Where.Line == A.Where.Line && Check == A.Check &&
           Where.File == A.Where.File;
  }
  bool sameShape(const Alarm &A) const {
    return sameSite(A) && Shape == Key(A).Shape;
  }
  /// A `#warning` is given just where its region is entered.
  bool isDirective() const { return Check == "-W#warnings"; }
  friend auto operator<=>(const Key &, const Key &) = default;
};

/// The entries of \p Table on the line of \p Where.
template <typename T>
auto onLine(const std::map<Key, T> &Table, const Place &Where) {
  auto From = [&](unsigned Line) {
    return Table.lower_bound(Key(Alarm{{Where.File, Line}}));
  };
  return llvm::make_range(From(Where.Line), From(Where.Line + 1));
}

/// Whether the analyzer's silence about the functions \p Of means anything.
bool finished(const Outcome &Result, const Focus &Of);

/// A run on the original source.
struct Sample {
  Configuration Config;
  Focus Only;
  Outcome Result;
  /// The first of Result's alarms with each key.
  std::map<Key, const Alarm *> Index;

  const Alarm *find(const Key &K) const;
  bool covers(const Focus &Functions) const;
  /// Whether its alarms are findings.
  bool confirms() const { return Only.empty() && !Result.Rejected; }
};

class Trials {
public:
  Trials(Analyzer &Tool, const SearchSpace &Configs, const UnitResult &Unit,
         const AnalyzeOptions &Options);

  const Analyzer::Traits &traits() const { return Tool.Is; }
  bool hasFamily() const { return !Tool.Is.Local && !Unit.Text.empty(); }

  /// Starts the budget of one finding, from what the unit has left.
  void allow();
  void forbid() { Allowed = 0; }
  bool spent();
  /// Whether the deadline has passed, and whether that has stopped a run.
  bool late();
  bool wasLate() const { return Late; }

  /// Runs on the whole source, whatever the budget.
  const Sample &confirm(const Configuration &Config);
  /// Runs on these functions, whatever the budget.
  const Sample &survey(const Configuration &Config, const Focus &Only);
  /// Null if it needs a run and the budget is spent.
  const Sample *sample(const Configuration &Config, const Focus &Only);
  /// Likewise for the rewritten unit. Its alarms have the source's names.
  const Outcome *family(const Configuration &Fixed, const Focus &Only);

  /// A configuration that satisfies \p Area and in which, by the rewritten
  /// unit, \p Raised holds. The run with \p Fixed must have said so.
  std::optional<Configuration>
  locate(Configuration Fixed, const Formula &Area,
         llvm::ArrayRef<std::string> Relevant, const Focus &Only,
         llvm::function_ref<bool(const Outcome &)> Raised);

  /// What one unit may spend on widening, in the units of Outcome::Cost.
  int64_t unitBudget() const { return PerUnit; }

  const std::deque<Sample> &samples() const { return Samples; }
  struct FamilyRun {
    Configuration Fixed;
    Focus Only;
    Outcome Result;
  };
  const std::deque<FamilyRun> &familyRuns() const { return FamilyRuns; }

private:
  const Sample *known(const Configuration &Config, const Focus &Only) const;
  const Sample &run(const Configuration &Config, const Focus &Only);
  void pay(const Outcome &Result);
  void pay(int64_t Cost);

  Analyzer &Tool;
  const SearchSpace &Configs;
  const UnitResult &Unit;
  std::deque<Sample> Samples;
  std::deque<FamilyRun> FamilyRuns;
  int64_t PerFinding, PerUnit, Remaining, Allowed = 0;
  /// How much of the reasoner's work has been paid for.
  uint64_t PaidWork = 0;
  std::chrono::steady_clock::time_point Deadline;
  bool Late = false;
};

} // namespace reconfigure::analysis

#endif
