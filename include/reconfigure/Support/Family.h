//===- Family.h - The inputs of a unit --------------------------*- C++ -*-===//
//
// How a unit is compiled, and which macros vary. A config header or a Kconfig
// tree reaches the stages only as features, constraints and overridden files.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_SUPPORT_FAMILY_H
#define RECONFIGURE_SUPPORT_FAMILY_H

#include "reconfigure/Logic/FeatureModel.h"
#include "reconfigure/Support/Symbols.h"
#include "llvm/Support/GlobPattern.h"

namespace reconfigure {

struct BuildCompiler;

struct Command {
  /// Both absolute.
  std::string Directory, File;
  /// For Clang's driver, without the compiler, the input, -c and any output.
  std::vector<std::string> Flags;
  /// File as the build names it, from Directory. It may be empty.
  std::string Spelling;
  /// The compiler that the build itself uses; null if that is this Clang.
  std::shared_ptr<const BuildCompiler> Builder;
};

/// From a file's real path to the text that is read in its place.
using Overrides = std::map<std::string, std::string>;

struct Family {
  FeatureModel Model;
  /// A macro that matches one of these, and that a unit tests or names, is a
  /// Boolean feature too. The patterns' text must outlive them.
  std::vector<llvm::GlobPattern> FeatureGlobs;
  /// Macros that stay as the build has them, whatever else says.
  std::vector<llvm::GlobPattern> FixedGlobs;
  /// No feature was named, so each unit finds its own.
  bool Discover = true;
  Overrides Files;
  /// The model's features that only a condition names. As with one that it
  /// finds, a unit may hold such a macro fixed.
  std::set<std::string, std::less<>> Guessed;

  /// What all of the project's sources together say of a macro.
  struct Verdict {
    /// If so it is in the model, but a system header's definition overrules it.
    /// If not it is fixed, unless the model has it.
    bool Varies;
    std::string Reason;
    Place FirstTest;
  };
  std::map<std::string, Verdict, std::less<>> Surveyed;
};

/// The -D and -U flags that select \p Config. They go after a command's own.
std::vector<std::string> flagsFor(const FeatureModel &Model,
                                  const Configuration &Config);

} // namespace reconfigure

#endif
