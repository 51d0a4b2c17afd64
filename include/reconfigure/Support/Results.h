//===- Results.h - What the stages report -----------------------*- C++ -*-===//
//
// Plain data that outlives a unit's choice tree. Link, Analyze and Report see
// units only through it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_SUPPORT_RESULTS_H
#define RECONFIGURE_SUPPORT_RESULTS_H

#include "reconfigure/Logic/FeatureModel.h"
#include "reconfigure/Support/Symbols.h"

namespace reconfigure {

enum class Severity : uint8_t { Warning, Error };

/// One step of the path that leads to an analyzer's finding.
struct Step {
  Place Where;
  std::string Message;
};

struct Finding {
  Place Where;
  Severity Level = Severity::Error;
  /// "compile", "error-directive", "missing-header", "link", a warning's flag
  /// or an analyzer's check.
  std::string Check;
  std::string Message;
  Formula Condition;
  /// False if configurations outside the condition may have it too.
  bool Exact = true;
  Configuration Witness;
  /// The original source gives this finding in the witness configuration.
  bool Confirmed = false;
  /// The analyzer that gave it; empty for the compiler and the linker.
  std::string Analyzer;
  std::vector<Step> Path;
  /// The unit that gives it in the witness configuration. Report sets this.
  std::string Unit;
  /// Names it across edits of its file. Report sets this.
  std::string Fingerprint;
  /// The baseline has it.
  bool Known = false;
  /// Under --project, a shell command that builds the witness.
  std::string Reproduce;
  /// Under --test, the test that shows it, and the end of what that printed.
  std::string Test, Output;
};

/// A place where the output may behave differently, or was given up.
struct Caveat {
  Place Where;
  std::string Message;
};

/// One branch of a conditional in the user's files.
struct RegionInfo {
  std::string File;
  /// The lines of the directive that opens it and of the one that ends it.
  unsigned FirstLine = 0, LastLine = 0;
  /// When its lines are compiled, over all inclusions of the file.
  Formula Presence;
  /// When its conditional is reached at all.
  Formula Reached;
  /// Whether features take part in its conditional.
  bool Varies = false;
};

/// A macro that conditionals test, for --list-features.
struct MacroInfo {
  std::string Name;
  bool Varies = false;
  /// Why it varies or not, such as "include guard".
  std::string Reason;
  Place FirstTest;
};

/// A function definition in the user's files.
struct FunctionInfo {
  std::string Name, File;
  unsigned FirstLine = 0, LastLine = 0;
  Formula Presence;
  /// The features that its tokens, and the declarations they name, depend on.
  std::vector<std::string> Features;
  /// The functions of this unit that it names.
  std::vector<std::string> Callees;
};

struct UnitStats {
  /// Every time Clang parsed the unit's source, whole or in part.
  unsigned Parses = 0;
  uint64_t SolverCalls = 0;
  uint64_t SourceBytes = 0, OutputBytes = 0;
};

enum class UnitStatus : uint8_t { Complete, Partial, Failed };

struct UnitResult {
  std::string File;
  /// Where Text was written, if it was.
  std::string Output;
  UnitStatus Status = UnitStatus::Failed;
  /// Why it failed, with the file and the cause.
  std::string Failure;
  /// The features that the unit reads, in order of first use.
  std::vector<Feature> Features;
  /// When the build compiles the unit at all. The driver sets this.
  Formula Presence;
  /// The configurations that were not lifted, and those that do not compile.
  Formula Uncovered = Formula::truth(false), Broken = Formula::truth(false);
  /// What its #error directives rule out, if they are many. It was lifted as if
  /// the model had these too, so Broken leaves them out.
  std::vector<Constraint> Assumed;
  std::vector<Finding> Findings;
  std::vector<Caveat> Caveats;
  /// Where an analyzer gave up, so that its silence there proves nothing.
  std::vector<Caveat> Unanalyzed;
  /// The rewritten unit, or the dump that was asked for.
  std::string Text;
  /// From each generated name in Text to the name in the source.
  std::map<std::string, std::string> Renamed;
  /// Text holds `cfg_NET` for the feature NET if this is "cfg_".
  std::string FeaturePrefix;
  /// The function in Text that fills varying static objects, if any does.
  std::string Startup;
  /// Text holds the files that -include names, so it compiles without that
  /// flag.
  bool HoldsForcedIncludes = false;
  std::vector<Symbol> Symbols;
  std::vector<SharedRecord> Records;
  std::vector<RegionInfo> Regions;
  std::vector<MacroInfo> Macros;
  std::vector<FunctionInfo> Functions;
  /// Every file that some configuration reads.
  std::vector<std::string> Inputs;
  UnitStats Stats;
  /// Where the build compiles it. A #line in Text may name a file from there.
  std::string Directory;
  /// An analyzer failed or a budget ran out, so another run may find more.
  bool CutShort = false;
  std::vector<SectionEntry> Entries;
};

} // namespace reconfigure

#endif
