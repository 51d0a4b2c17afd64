//===- Output.h - What a run writes and prints ------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_OUTPUT_OUTPUT_H
#define RECONFIGURE_LIB_DRIVER_OUTPUT_OUTPUT_H

#include "Run.h"

namespace reconfigure {

// Outputs.cpp
/// Fails if an output would replace an input that is known so far.
llvm::Error checkOutputs(Run &R);
/// The program, the shard or the listing that was asked for.
llvm::Error writeOutputs(Run &R);
/// The flags that say what machine and what kind of object the code is for.
std::vector<std::string> targetFlags(llvm::ArrayRef<std::string> Flags);
/// The command of \p Build, for a rewritten \p Source.
std::vector<std::string> compileWords(const BuildCommand &Build,
                                      llvm::StringRef Source,
                                      llvm::StringRef Object);

// RuntimeUnit.cpp
/// One program or library.
struct RuntimeScope {
  std::vector<const Unit *> Units;
  const LinkPlan *Plan;
  std::vector<Refusal> Refusals;
  /// As in Runtime.
  std::vector<std::string> Preset, Choices;
  /// The names that RECONFIGURE may list, besides the features.
  std::map<std::string, Feature> Others;
};
std::string runtimeSource(Run &R, const RuntimeScope &Scope);
/// For all units together.
std::string runtimeSource(Run &R);

// Cover.cpp
llvm::Error writeCover(Run &R);

// Listings.cpp
std::string listFeatures(Run &R);
void printStats(const Run &R, llvm::raw_ostream &OS);

// Witnesses.cpp
/// \p Config, and the features that cannot be at their lowest beside it.
Configuration completed(Configuration Config, Solver &S);
void completeWitnesses(Report &Results, Solver &S);
llvm::Error writeWitnesses(Run &R, const Report &Results);

// Conditions.cpp
/// The family's model, with what the units' #error lines and missing libraries
/// rule out. Nothing if that is no more.
std::optional<FeatureModel> modelWithExclusions(const Run &R);
/// Here and below, \p Allowed is for that model.
void leaveOutExclusions(Report &Results, Solver &Allowed);
/// An error in a header hides what follows it, and any compile error hides
/// those of linking. The other conditions need not each spell that out.
void leaveOutEarlierErrors(Report &Results, Solver &Allowed);
/// A configuration in \p When, with at least the features of \p Witness.
std::optional<Configuration> nearestToBuild(const Formula &When,
                                            const Configuration &Witness,
                                            Solver &Allowed);
/// A warning's witness stays out of \p Broken.
void moveWitnessesNearBuild(llvm::MutableArrayRef<Finding> Findings,
                            const Formula &Within, const Formula &Broken,
                            Solver &Allowed);

// Generated.cpp
/// Makes an error unconfirmed if the build, which would generate a header anew
/// in that configuration, may not have it.
void doubtGeneratedNames(Report &Results, Run &R);

// Libraries.cpp
/// `<a.h>` if \p F says only that an optional library is not installed.
std::string missingLibraryHeader(const Finding &F, const Run &R);
/// Turns those findings into a note of the scope.
void setAsideMissingLibraries(Report &Results, Run &R);

// Scope.cpp
CheckScope scopeOf(const Run &R);

// Conclude.cpp
/// The findings of all units as one list. \p Allowed is as above.
Report gatherResults(Run &R, Solver &Allowed);
/// Gathers the results, and writes the files that hold them.
Report writeResults(Run &R);
void printResults(const Run &R, const Report &Results);
ExitStatus exitStatus(const Run &R, const Report &Results);

} // namespace reconfigure

#endif
