//===- Options.h - What the user asked for ----------------------*- C++ -*-===//
//
// One table of options serves the command line, the plugin's arguments and the
// .clang-reconfigure file. It is not built on cl::opt, whose options are global
// and would clash with those of the compiler that loads the plugin.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_OPTIONS_H
#define RECONFIGURE_DRIVER_OPTIONS_H

#include "reconfigure/Driver/Check.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure {

/// One use of an option, wherever it was written.
struct Argument {
  std::string Name;
  std::optional<std::string> Value;
  /// "FILE:LINE" in a settings file, else empty.
  std::string Origin;

  /// The argument as a message names it.
  std::string str() const;
};

struct Options {
  std::vector<std::string> Sources;
  /// What follows `--`.
  std::vector<std::string> CompilerFlags;
  std::string Database, Output;
  std::vector<std::string> Excluded;

  std::vector<Argument> Features, Fixed, Constraints;
  std::vector<std::string> FeatureModels, ConfigHeaders;
  std::string Kconfig, DotConfig, UnitConditions;

  Task What = Task::Rewrite;
  /// Also report warnings: see UnitJob::Warnings.
  bool Warnings = false;
  CheckOptions Check;
  bool Cover = false;
  std::string Variant;
  RewriteOptions Rewrite;
  std::vector<std::string> Libraries;

  std::string Report, Sarif, Html, Witnesses, TimeTrace;
  std::string Baseline;
  /// The least severity that gives status 1; none if no finding does.
  std::optional<Severity> FailOn = Severity::Warning;
  bool ShowUnconfirmed = false, ShowPaths = false;
  bool Stats = false;
  /// The plugin fails the build when some configuration does not compile.
  bool FailBuild = false;

  /// 0 is one for each core.
  unsigned Threads = 0;
  double MaxSeconds = 0;
  unsigned MaxMegabytes = 0;
  std::string Cache;
  /// Shard is from 1 to Shards. Both are 0 for a whole run.
  unsigned Shard = 0, Shards = 0;
  std::vector<std::string> Merged;
  bool CrossCheck = false, InProcess = false;

  std::string Settings;
  bool NoSettings = false, Help = false, Version = false;

  /// The arguments that decide the units and their results, with absolute
  /// paths. Applying them again, in any folder, gives the same units.
  std::vector<Argument> Decisive;

  /// The paths of further report formats, by option.
  std::map<std::string, std::string, std::less<>> OtherReports;
  /// The LLVM_DEBUG traces to print, with commas between them.
  std::string DebugOnly;
  /// Features besides those that are found or named.
  std::vector<Argument> Freed;
  /// The Git revision whose findings are not new.
  std::string Since;
  /// Globs for compilers that may be run, though the project holds them.
  std::vector<std::string> QueryDrivers;

  /// A source tree or a configured build folder, whose own build is learned.
  std::string Project, BuildSystem;
  std::vector<std::string> ConfigureArguments;
  unsigned ConfigureSeconds = 600;
  /// Compile and link the output; with a database, by LinkCommand.
  bool Build = false;
  std::string LinkCommand, Matrix;
  /// How many random settings Matrix gets, in place of those of Cover.
  unsigned Sample = 0;
  /// The configuration to write into a copy of a firmware image.
  std::optional<std::string> Select;
  /// Run the project's tests, or TestCommand. It implies Build and Warnings.
  bool Test = false;
  std::string TestCommand;
  /// As for -fsanitize.
  std::string Sanitizers;
  /// The most configurations for one test, and the limit for one run.
  unsigned TestRuns = 100, TestSeconds = 600;

  /// The size of the cache's entries. 0 is no limit.
  unsigned CacheMegabytes = 5000;
  /// For --since on a kernel: the units to check that have not changed.
  unsigned MaxUnits = 8;

  /// Whether there may be several units, with a folder as the output.
  bool isProject() const {
    return !Database.empty() || !Merged.empty() || !Project.empty();
  }
};

/// Sets one option. A relative path in it is taken from \p Folder, if given.
llvm::Error applyArgument(Options &Opts, const Argument &Arg,
                          llvm::StringRef Folder = "");

/// Applies the settings file that governs \p Near, and then \p Args. After an
/// error, \p Opts still holds every option that could be read.
llvm::Error applyArguments(Options &Opts, llvm::ArrayRef<Argument> Args,
                           llvm::StringRef Near);

/// Reads the tool's command line, given without the program's name, as if
/// \p Earlier stood before it. \p Near, if any, overrides where the settings
/// are looked for.
llvm::Error parseCommandLine(Options &Opts, llvm::ArrayRef<const char *> Words,
                             llvm::ArrayRef<Argument> Earlier = {},
                             llvm::StringRef Near = "");

void printHelp(llvm::raw_ostream &OS);

} // namespace reconfigure

#endif
