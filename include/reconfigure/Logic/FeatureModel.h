//===- FeatureModel.h - Which configurations are valid ----------*- C++ -*-===//
//
// The features that were named before any source was read, and the constraints
// between them. A unit may discover more features; those are Boolean and free.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_FEATUREMODEL_H
#define RECONFIGURE_LOGIC_FEATUREMODEL_H

#include "reconfigure/Logic/Formula.h"

namespace reconfigure {

/// The state of a macro when a unit starts.
struct Feature {
  std::string Name;
  /// A Boolean is undefined or 1. An integer is always defined.
  bool Boolean = true;
  int64_t Low = 0, High = 1;
};

struct Constraint {
  Formula Condition;
  /// Where the user wrote it, such as "model.txt:12".
  std::string Origin;
};

struct FeatureModel {
  std::map<std::string, Feature, std::less<>> Features;
  /// A name here that is no feature is a free Boolean: an unnamed DIMACS
  /// variable, say, or a macro that a unit will discover.
  std::vector<Constraint> Constraints;

  /// Where the build does not give a macro its feature's value: a switch that
  /// is off as 0, or an integer whose dependencies are off.
  struct Inactivity {
    Formula When;
    /// The macro is then 0, rather than undefined.
    bool Zero;
  };
  /// Only for telling users how to build a configuration.
  std::map<std::string, Inactivity, std::less<>> Inactive;

  /// The feature of that name, or a Boolean if there is none.
  Feature lookup(llvm::StringRef Name) const {
    auto It = Features.find(Name);
    return It == Features.end() ? Feature{Name.str()} : It->second;
  }
};

} // namespace reconfigure

#endif
