//===- Steps.h - Where a run turns to the project's build -------*- C++ -*-===//
//
// The rest of the driver calls these, and only if Project::Build is set.
// ProjectBuild.h has the outline.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_BUILD_STEPS_H
#define RECONFIGURE_LIB_DRIVER_BUILD_STEPS_H

#include "Run.h"

namespace reconfigure {

/// Learns the build of --project, and so sets \p P.Build and the units.
llvm::Error findBuiltUnits(Session &S, Project &P);

/// For --since: whether the revision's build makes anything else.
llvm::Expected<bool> revisionBuildsOtherwise(Run &R);
/// Gives \p Old the revision's build; if that differs, with its own units.
llvm::Error useRevisionBuild(const Run &R, Run &Old);

/// Adds the build's options, its constraints and its units' conditions.
void addBuildFeatures(Session &S, Project &P, Variability &V);
/// For a check under Kconfig, puts conditions on the lists in generated
/// headers.
void freeGeneratedLists(const Project &P, Variability &V);
/// Keeps the survey to the macros that a user of this build would set.
void restrictSurvey(const Project &P, Survey &Sources);
void addHeldOptions(const ProjectBuild &Build, CheckScope &Scope);
/// Puts the options in place of the macros that only the tool's headers test.
void listOptions(const Run &R, std::map<std::string, MacroInfo> &Macros);

/// Does what Program::link() does, for each target.
llvm::Error linkTargets(Run &R);

/// Has the real build confirm each error, and gives each finding its command.
llvm::Error confirmFindings(Run &R, Report &Results, Solver &Allowed);
/// Whether the real build has corrected the model, so that the run is worth
/// repeating.
bool wasSurprised(const Run &R);

/// One line of arguments for each of \p Configurations. Also writes --matrix.
llvm::Expected<std::string>
formatSettings(Run &R, llvm::ArrayRef<Configuration> Configurations);
/// Writes the random settings of --sample to --matrix.
llvm::Error writeSample(Run &R, Solver &Allowed);

/// --build, also with -p. The folder of rewritten units must have been written.
llvm::Error buildOutputs(Run &R);

// The rest is for --test, and is in Test/.

/// Without -o, names an empty folder in the cache.
llvm::Error chooseTestFolder(Options &Opts);
/// For the compiler and the linker.
std::vector<std::string> sanitizerFlags(const Run &R);
/// Gives the path of a copy with marks. \p Path holds \p Model as it was
/// rewritten, or else a unit that chooses the configuration for it.
llvm::Expected<std::string> writeMarkedCopy(Run &R, const Unit &Model,
                                            llvm::StringRef Path,
                                            bool IsRuntime);
/// Follows confirmFindings(). Adds the verdicts, and gives the findings.
llvm::Expected<std::vector<Finding>> runTests(Run &R, Report &Results);

} // namespace reconfigure

#endif
