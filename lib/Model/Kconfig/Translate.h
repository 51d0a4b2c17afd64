//===- Translate.h - From Kconfig's rules to constraints --------*- C++ -*-===//
//
// A configuration is valid if `make olddefconfig` would leave it as it is.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_MODEL_KCONFIG_TRANSLATE_H
#define RECONFIGURE_LIB_MODEL_KCONFIG_TRANSLATE_H

#include "Kconfig/Rules.h"

namespace reconfigure::kconfig {

/// Which options are features.
struct Freedom {
  const Selection &Selected;
  /// These are free too, unless --fix names them; and these are not, unless
  /// --feature does.
  std::set<std::string> Freed, Held;
  /// --free, for integers.
  const Selection *Ranges = nullptr;
  /// Every bool and tristate is free, whatever --feature says.
  bool AllSwitches = false;
  /// An integer is free only if it is named.
  bool HoldsIntegers = false;
  /// An option that the rules leave one value is no feature.
  bool Folds = false;
  bool KeepsInactive = false;
};

/// \p DotConfig has the build's values. It may be empty.
llvm::Expected<KconfigTree>
translate(const Rules &Tree, const TextFile &DotConfig, const Freedom &Free);

/// The options that must change with the selected ones, so that those can take
/// all their values: dependencies, selectors, and what follows from them.
llvm::Expected<std::set<std::string>>
optionsThatMustMove(const Rules &Tree, const TextFile &DotConfig, Freedom Free);

/// The features of \p Tree in the order in which they should keep the build's
/// values: those that a user sets come before those that follow from them.
std::vector<std::string> byPrecedence(const KconfigTree &Tree);

} // namespace reconfigure::kconfig

#endif
