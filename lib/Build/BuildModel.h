//===- BuildModel.h - What a build makes in every setting -------*- C++ -*-===//
//
// The result of learning: a snapshot in which each product and each part has a
// condition over the build's options. It was held against some settings, and
// not proved, which is why errors are confirmed by the real build.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_BUILDMODEL_H
#define RECONFIGURE_LIB_BUILD_BUILDMODEL_H

#include "Snapshot.h"
#include "reconfigure/Logic/FeatureModel.h"

namespace reconfigure::build {

struct LearnedPart {
  Part Is;
  /// Among the settings that make its product.
  Formula When;
};

struct LearnedProduct {
  Product Is;
  Formula When;
  std::vector<LearnedPart> Parts;
  /// For a generated file, which has no Parts: its text, with conditionals.
  std::string Text;
};

/// Why an option, or one value of a choice, does not vary.
struct Held {
  enum Cause : uint8_t {
    NotChecked,  ///< No setting with it could be configured.
    Flags,       ///< It changes how the C is compiled or linked.
    LibraryKind, ///< Shared or static.
    FreeText,
    ByUser,
    NoEffect
  };
  Cause Why = NoEffect;
  /// The build's own message, or the flag.
  std::string Detail;
};

struct HeldOption {
  /// An index into BuildModel::Options.
  unsigned Option;
  /// The value that is not taken, if the option has values.
  std::optional<unsigned> Value;
  Held Because;
};

struct BuildModel {
  std::vector<BuildOption> Options;
  /// The options that change the C, and the settings that the build accepts.
  FeatureModel Features;
  /// The starting setting, also of the options that are no features.
  Configuration Start;
  std::vector<HeldOption> HeldOptions;
  std::vector<LearnedProduct> Products;

  /// How many settings it agrees with.
  size_t Settings = 0;
  /// Where it is known to be less than exact.
  std::vector<std::string> Gaps;

  /// The setting that has the features of \p Config, and is otherwise the
  /// starting one.
  Setting settingOf(const Configuration &Config) const;
  /// Whether \p Other accepts the same settings, and makes the same in each.
  bool makesTheSame(const BuildModel &Other) const;
};

} // namespace reconfigure::build

#endif
