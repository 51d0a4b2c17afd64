//===- Run.h - One run, from the options to the exit status -----*- C++ -*-===//
//
// The tool and the plugin fill a Run in the same steps:
//
//   findUnits      Project.cpp    sources and commands
//   loadFeatures   Features.cpp   the family, and when each unit is built
//   liftUnits      Schedule.cpp   processUnit(), in workers or from the cache
//   linkUnits      Schedule.cpp   again, until the units agree
//   writeOutputs   Outputs.cpp    the program
//   conclude       Conclude.cpp   the report and the status
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_RUN_H
#define RECONFIGURE_LIB_DRIVER_RUN_H

#include "Files.h"
#include "Stored.h"
#include "Trace.h"
#include "Workers.h"
#include "reconfigure/Driver/Database.h"
#include "reconfigure/Driver/Options.h"
#include "reconfigure/Link/Linker.h"
#include "reconfigure/Model/Kconfig.h"
#include "reconfigure/Report/Report.h"

namespace reconfigure {

enum ExitStatus : int { Done = 0, Found = 1, Failure = 2, Limited = 3 };

struct Unit {
  BuildCommand Build;
  /// The command for Clang.
  Command Cmd;
  Formula Presence;
  /// Set if the unit is one of several: the part of the plan that it needs.
  std::optional<LinkPlan> Plan;
  /// Its path in the output folder, and its RewriteOptions::UnitId.
  std::string Name, Id;
  UnitResult Result;
  /// Over all the times that it was lifted.
  TaskCost Cost;
  /// It was never lifted in this run.
  bool Reused = true;
  /// An earlier unit is the same file, and defines the same names.
  bool Repeats = false;
};

struct Run {
  Options Opts;
  std::vector<Unit> Units;
  /// The database's entries in other languages.
  std::vector<Unit> PassedThrough;
  /// The database's files, even those that are left out.
  std::vector<std::string> Listed;
  /// The origins of the lines of --unit-conditions that match no file.
  std::vector<std::string> IdleConditions;
  /// The program has no C units besides these.
  bool Whole = true;
  /// The top of the source tree.
  std::string Root;

  Selection Selected;
  Family Fam;
  /// For Fam's model. Each worker goes on with a copy of it.
  std::unique_ptr<Solver> Logic = std::make_unique<Solver>(Fam.Model);
  /// With what the units have assumed, if any has. No unit is lifted under it.
  FeatureModel ProgramModel;
  std::unique_ptr<Solver> ProgramLogic;
  std::optional<KconfigTree> Kconfig;
  /// What the build chose, as far as a config header or a .config says.
  Configuration BuildValues;
  /// For --variant.
  Configuration Variant;

  /// What --merge has read, by UnitId.
  std::map<std::string, StoredUnit> Stored;
  InputStamps Stamps;
  /// The final plan, and what is wrong under it.
  LinkPlan Plan;
  LinkFaults Link;

  Report Baseline;

  OutputFiles Files;
  Trace Profile;
  /// Failures that belong to no unit.
  std::vector<std::string> Errors;
  /// The caller prints them.
  bool Silent = false;

  Run() = default;
  Run(const Run &) = delete;

  UnitJob job(const Unit &U) const;
  WorkerOptions workers() const;
  /// For the configurations that the whole program accepts. The units must have
  /// been lifted.
  Solver &program();
  /// If the cache cannot be written, warns once and goes on without it.
  void cache(const StoredUnit &Entry);
  /// Prints \p E and keeps it for the report. Returns whether it was a failure.
  bool fail(llvm::Error E);
};

/// Prints "clang-reconfigure: LABEL: MESSAGE" on standard error.
void say(llvm::StringRef Label, const llvm::Twine &Message);

/// What a shard or the plugin stores of its options.
std::vector<Argument> argumentsForMerge(const Options &Opts);
/// Reads the --merge folders, and takes on the options that made their units.
/// \p Words, the command line, override those.
llvm::Error prepareMerge(Run &R, llvm::ArrayRef<const char *> Words);

llvm::Error findUnits(Run &R);
llvm::Error loadFeatures(Run &R);
/// Fails unless --variant is a valid configuration. Until the units have been
/// read, a name may still turn out to be a feature.
llvm::Error checkVariant(Run &R, bool UnitsRead);
/// Fails if the units hold fixed what a condition took for a feature.
llvm::Error checkGuessedFeatures(const Run &R);
/// Adds a unit for each file that Kbuild compiles only in other configurations.
void applyKbuild(Run &R);
/// A RewriteOptions::UnitId. Those of two distinctions differ, and neither
/// starts the other.
std::string unitId(llvm::StringRef File, llvm::StringRef Distinction);
/// Sets each unit's Name and Id, and then leaves only those of the shard.
void nameUnits(Run &R);

/// Fails if an analyzer is missing, or the baseline cannot be read.
llvm::Error prepareCheck(Run &R);
void liftUnits(Run &R);
llvm::Error linkUnits(Run &R);
/// \p U as a shard or the plugin leaves it for --merge.
std::string storeForMerge(Run &R, const Unit &U);

/// The run must have all the units of the program.
void warnOfIdleOptions(const Run &R);

/// Fails if an output would replace an input that is known so far.
llvm::Error checkOutputs(Run &R);
llvm::Error writeOutputs(Run &R);
llvm::Error writeCover(Run &R);
std::string listFeatures(const Run &R);
void printStats(const Run &R, llvm::raw_ostream &OS);

/// \p Config, and the features that cannot be at their lowest beside it.
Configuration completed(Configuration Config, Solver &S);
void completeWitnesses(Report &Results, Solver &S);
llvm::Error writeWitnesses(Run &R, const Report &Results);

/// Gathers the results, and writes the files that hold them.
Report writeResults(Run &R);
/// Also prints them, and gives the exit status.
ExitStatus conclude(Run &R);

} // namespace reconfigure

#endif
