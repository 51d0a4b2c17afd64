//===- Names.h - What the names in a user's condition stand for -*- C++ -*-===//
//
// A feature stands for itself, and a fixed macro for the build's value. Any
// other name becomes a Boolean feature, if the options let it vary.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_NAMES_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_NAMES_H

#include "Project/Variability.h"
#include "reconfigure/Frontend/BuildMacros.h"

namespace reconfigure {

/// The config headers and the Kconfig tree of the run must have been read.
class NameResolver {
public:
  NameResolver(const Project &P, Variability &V)
      : P(P), V(V), Model(V.Fam.Model) {}

  /// A constraint, or a unit's condition. Each of its names must have a
  /// meaning.
  llvm::Expected<Formula> adopt(const Formula &Written);
  /// A name of a feature model. None if it takes any value that fits.
  llvm::Expected<std::optional<Formula>> inModel(llvm::StringRef Name);
  /// Fails if \p F takes a feature for an integer that nothing gave a range.
  llvm::Error checkComparisons(const Formula &F) const;

private:
  llvm::Expected<std::optional<Formula>> resolve(llvm::StringRef Name,
                                                 bool InModel);

  const Project &P;
  Variability &V;
  FeatureModel &Model;
  /// Read at the first need.
  std::optional<BuildMacros> Build;
  /// The features that were made here.
  std::set<std::string, std::less<>> Implicit;
};

} // namespace reconfigure

#endif
