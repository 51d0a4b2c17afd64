//===- Variability.h - What varies in a run ---------------------*- C++ -*-===//
//
// Config headers, Kconfig and models offer features, --feature and --fix choose
// among them, and what is left fixed is folded into the constraints.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_VARIABILITY_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_VARIABILITY_H

#include "Infer/Survey.h"
#include "Project/Project.h"
#include "reconfigure/Model/Kconfig.h"

namespace reconfigure {

struct Variability {
  /// --feature and --fix; --free.
  Selection Selected, Freed;
  Family Fam;
  /// For Fam's model. Each worker goes on with a copy of it.
  std::unique_ptr<Solver> Logic = std::make_unique<Solver>(Fam.Model);
  std::optional<KconfigTree> Kconfig;
  /// The run checks units of Linux, and rewrites none.
  bool ChecksKernel = false;
  /// Options that choose the board were kept, so other boards are not known.
  bool HoldsPlatform = false;
  /// For Linux, the folder in arch/.
  std::string Architecture;
  /// The path of the build's .config, if it has one.
  std::string DotConfig;
  /// What the build chose, as far as a config header or a .config says.
  Configuration BuildValues;
  /// For --variant.
  Configuration Variant;
  /// The origins of the lines of --unit-conditions that match no file.
  std::vector<std::string> IdleConditions;
  /// The names in each --feature-model.
  std::map<std::string, std::vector<std::string>> ModelNames;
  /// The real paths of the config headers that the user named, or Kconfig's.
  std::vector<std::string> ConfigHeaders;
  /// What is read in place of files, before any setting is taken out of them.
  Overrides Texts;
  /// Null until survey() is called.
  std::unique_ptr<Survey> Sources;

  /// Surveys the sources of \p P, once.
  Survey &survey(const Project &P);

  Variability() = default;
  Variability(const Variability &) = delete;
};

/// Fills \p V, and says when each unit of \p P is built.
llvm::Error loadFeatures(Session &S, Project &P, Variability &V);
/// Adds a unit for each file that Kbuild compiles only in other configurations.
void applyKbuild(Session &S, Project &P, const Variability &V);

/// Fails unless --variant is a valid configuration. Until the units have been
/// read, a name may still turn out to be a feature.
llvm::Error checkVariant(const Session &S, const Project &P, Variability &V,
                         bool UnitsRead);
/// Fails if the units hold fixed what a condition took for a feature.
llvm::Error checkGuessedFeatures(const Project &P, const Variability &V);
/// \p P must have all the units of the program.
void warnOfIdleOptions(const Session &S, const Project &P,
                       const Variability &V);

} // namespace reconfigure

#endif
