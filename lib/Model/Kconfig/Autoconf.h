//===- Autoconf.h - More on the header that Kconfig generates ---*- C++ -*-===//

#ifndef RECONFIGURE_LIB_MODEL_KCONFIG_AUTOCONF_H
#define RECONFIGURE_LIB_MODEL_KCONFIG_AUTOCONF_H

#include "Kconfig/Rules.h"

namespace reconfigure {

/// Whether \p Autoconf has a switch that is off as 0, as Klipper's does.
bool definesOffAsZero(const TextFile &Autoconf, const kconfig::Rules &Tree);

/// \p F as a test for #if, in which no undefined macro is evaluated.
std::string preprocessorTest(const Formula &F, const FeatureModel &Model);

/// An autoconf.h with only the options that have one value. The integers and
/// strings that follow from features become derived macros of \p Model, since a
/// kernel has thousands, of which a unit names a few.
std::string deriveAutoconf(const KconfigTree &Tree, FeatureModel &Model);

} // namespace reconfigure

#endif
