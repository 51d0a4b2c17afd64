//===- Analyzer.h - What the search needs of an analyzer --------*- C++ -*-===//
//
// To add an analyzer, implement this interface in a file of its own, define a
// Registration there, and list that in Analyzers.def. GCC.cpp is an example.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_ANALYZE_ANALYZER_H
#define RECONFIGURE_LIB_ANALYZE_ANALYZER_H

#include "reconfigure/Analyze/Analyze.h"
#include "reconfigure/Frontend/Compiler.h"

namespace reconfigure::analysis {

struct Alarm {
  Place Where;
  std::string Check, Message;
  std::vector<Step> Path;
  /// From a rewritten unit: conditions of which each is enough to raise it.
  std::vector<Formula> Conditions;
  /// No configuration outside them raises it, unless the run was cut short.
  bool AllConditions = false;
};

/// Functions of the original source. The empty set stands for all of them.
using Focus = std::set<std::string>;

struct Outcome {
  std::vector<Alarm> Alarms;
  std::vector<Caveat> Gaps;
  /// The functions that the gaps are confined to, each with its own; empty if
  /// they are not.
  std::map<std::string, Caveat> Unfinished;
  /// It gave no answer at all.
  bool Failed = false;
  /// The variant does not compile, so its alarms are no findings.
  bool Rejected = false;
  /// Roughly in parses of a small unit. This is no time, so that the results
  /// do not depend on the machine or its load.
  uint64_t Cost = 1;

  static Outcome failure(const std::string &File, const llvm::Twine &Cause) {
    return {.Gaps = {{{File}, Cause.str()}}, .Failed = true};
  }
};

class Analyzer {
public:
  struct Traits {
    /// Empty for the compiler.
    llvm::StringRef Name;
    /// It looks at one function at a time, costs about a parse, and finds what
    /// is wrong for lack of other code. A rewritten unit lacks nothing, so it
    /// reads only variants.
    bool Local = false;
    /// It gives alarms in variants that do not compile.
    bool Tolerant = false;
    /// Each alarm of a variant is an alarm of the rewritten unit too.
    bool Sound = false;
    /// It can be told which functions to start from.
    bool Focuses = false;
    /// It runs in every check, so the variants that look for what the rewritten
    /// unit hides have a budget too.
    bool Frugal = false;
  };

  explicit Analyzer(Traits T) : Is(T) {}
  virtual ~Analyzer() = default;

  /// Runs on the original source.
  virtual Outcome variant(const Configuration &Config, const Focus &Only) = 0;
  /// Runs on the rewritten unit, with the features in \p Fixed as constants.
  virtual Outcome family(const Configuration &Fixed, const Focus &Only) {
    return {};
  }

  const Traits Is;
};

/// What every analyzer is made from. All of it outlives the analyzer.
struct Setup {
  const Subject &In;
  Solver &S;
  const AnalyzeOptions &Options;
  llvm::ArrayRef<std::string> Arguments;
};

/// All that the rest of the tool knows about one analyzer.
struct Registration {
  /// What users call it. If it is not built in, also the program's name.
  llvm::StringRef Name;
  /// A few words, for --help.
  llvm::StringRef Description;
  /// Debian's; empty if it is built in.
  llvm::StringRef Package;
  /// Its passes, each of which is searched on its own.
  std::array<std::unique_ptr<Analyzer> (*)(const Setup &), 2> Make;
  Dialect Reads = Dialect::Clang;
  /// Gives a command the analyzer's own system headers, if it has any.
  llvm::Expected<Command> (*AdjustCommand)(const Command &) = nullptr;
  /// Another analyzer, whose program it runs.
  const Registration *Needs = nullptr;
};

#define ANALYZER(Name) extern const Registration Name;
#include "Analyzers.def"

template <typename T, auto... Arguments>
std::unique_ptr<Analyzer> makeAnalyzer(const Setup &With) {
  return std::make_unique<T>(With, Arguments...);
}

/// Clang, set up for the source and for the rewritten unit.
struct Compilers {
  Compiler Source, Rewritten;

  /// \p Flags follow those of the unit's command.
  static llvm::Expected<Compilers>
  create(const Subject &In, llvm::ArrayRef<std::string> Flags = {});
};

/// Unit.Text with the features in \p Fixed as constants. Unless \p AssumeModel,
/// the entry function no longer branches on the model's constraints.
std::string restrictedText(const UnitResult &Unit, const Configuration &Fixed,
                           bool AssumeModel);

/// The findings of \p Tool. \p Leads are tried beside its own.
Analysis search(Analyzer &Tool, llvm::ArrayRef<Finding> Leads,
                const Subject &In, Solver &S, const AnalyzeOptions &Options);

} // namespace reconfigure::analysis

#endif
