//===- Kconfig.h - Features and constraints from Kconfig --------*- C++ -*-===//
//
// Kconfiglib reads the tree. An option that the user frees becomes a feature; a
// tristate becomes two, CONFIG_X and CONFIG_X_MODULE. The other options keep
// the build's value, which is folded into the constraints, so the model is only
// as large as what varies.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_KCONFIG_H
#define RECONFIGURE_MODEL_KCONFIG_H

#include "reconfigure/Model/Selection.h"
#include "reconfigure/Model/TextFile.h"

namespace reconfigure {

struct KconfigOption {
  enum Kind : uint8_t { Bool, Tristate, Int, Hex, String };
  struct Case {
    Formula When;
    std::string Value;
  };

  /// With its prefix: CONFIG_X.
  std::string Name;
  Kind Type = Bool;
  bool Free = false;
  /// The build's value as .config spells it. Empty if it has none.
  std::string Value;
  /// An integer or a string can come and go with the features that it depends
  /// on. It then has the value of the first case that holds, or none. A case
  /// without a value stands for the feature's own, and one may name another.
  std::vector<Case> Cases;
  /// The user can set it, where its dependencies hold.
  bool Prompted = false;
};

struct KconfigRequest {
  std::string Kconfig;
  /// Empty if the build has the tree's defaults.
  std::string DotConfig;
  /// The build's compiler, for trees that probe it.
  std::string Compiler;
  /// As in BusyBox, an option whose dependencies are off is 0 or "".
  bool KeepsInactive = false;
};

struct KconfigTree {
  /// In the order of a .config.
  std::vector<KconfigOption> Options;
  FeatureModel Model;
  /// The build's value of each macro that could be a feature.
  Configuration Values;
  bool KeepsInactive = false;
  std::vector<std::string> Inputs, Warnings;

  /// When the option is y, or is m. A name that is no option is never either.
  Formula isYes(llvm::StringRef Name) const;
  Formula isModule(llvm::StringRef Name) const;
};

/// Kconfiglib's answer, as text that can be kept. A large tree takes seconds.
llvm::Expected<std::string> askKconfiglib(const KconfigRequest &Request,
                                          const Selection &Selected);
llvm::Expected<KconfigTree> parseKconfigAnswer(llvm::StringRef Answer);

/// Whether \p Autoconf has BusyBox's ENABLE_X, IF_X and IF_NOT_X.
bool isBusyBoxHeader(const TextFile &Autoconf);

/// The text to read in place of the build's autoconf.h. In it, all that follows
/// from a free option is derived from its feature. The Boolean features in
/// \p Forced have that value in every valid configuration.
std::string overrideAutoconf(const KconfigTree &Tree, const TextFile &Autoconf,
                             const Configuration &Forced = {});

/// The .config of a configuration, which has a value for every feature.
std::string formatDotConfig(const KconfigTree &Tree,
                            const Configuration &Config);
/// The same for features that come from no Kconfig tree.
std::string formatDotConfig(const FeatureModel &Model,
                            const Configuration &Config);

} // namespace reconfigure

#endif
