//===- FeatureModel.h - Which configurations are valid ----------*- C++ -*-===//
//
// The features that were named before any source was read, and the constraints
// between them. A unit may discover more features; those are Boolean and free.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_FEATUREMODEL_H
#define RECONFIGURE_LOGIC_FEATUREMODEL_H

#include "reconfigure/Logic/Formula.h"
#include <optional>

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

  /// How a build gives a feature its values.
  struct Spelling {
    /// At this value the macro is undefined, and any default applies. At the
    /// others it is defined as that number.
    std::optional<int64_t> UndefinedAt;
    /// It is defined as empty rather than as 1.
    bool Empty = false;
    /// The header that sets it, where a flag would have no effect.
    std::string Header;
  };
  /// For the features that are not spelt as Feature says.
  std::map<std::string, Spelling, std::less<>> Spellings;
  /// What the build itself has, if that is known. A Boolean that is absent is
  /// off, and an integer that is absent has no value.
  std::optional<Configuration> Build;

  /// The integers that a .config gives in hexadecimal, with or without 0x.
  std::set<std::string, std::less<>> Hexadecimal;

  /// A macro that is no feature, but is defined as the first of its cases that
  /// holds. A unit depends on those features only if it names the macro.
  struct Definition {
    Formula When;
    std::string Text;
  };
  std::map<std::string, std::vector<Definition>, std::less<>> Derived;

  Spelling spelling(llvm::StringRef Name) const {
    if (auto It = Spellings.find(Name); It != Spellings.end())
      return It->second;
    return lookup(Name).Boolean ? Spelling{0} : Spelling{};
  }

  /// The feature of that name, or a Boolean if there is none.
  Feature lookup(llvm::StringRef Name) const {
    auto It = Features.find(Name);
    return It == Features.end() ? Feature{Name.str()} : It->second;
  }
};

} // namespace reconfigure

#endif
