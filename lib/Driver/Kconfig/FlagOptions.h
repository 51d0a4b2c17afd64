//===- FlagOptions.h - The options that change a build's flags --*- C++ -*-===//
//
//     ifeq ($(CONFIG_STATIC),y)           LDLIBS-$(CONFIG_PAM) += -lpam
//     LDFLAGS += -static
//     endif
//
// A Kconfig build is configured once, so its flags do not vary. Whether a
// setting with other flags builds is not up to the C alone.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_KCONFIG_FLAGOPTIONS_H
#define RECONFIGURE_LIB_DRIVER_KCONFIG_FLAGOPTIONS_H

#include "reconfigure/Driver/Database.h"
#include <map>
#include <set>

namespace reconfigure {

struct FlagOptions {
  /// They decide on -Werror or a sanitizer.
  std::set<std::string> Strictness;
  /// They decide on static, shared or position-independent linking.
  std::set<std::string> LinkKind;
  /// What each links when it is on, without the -l.
  std::map<std::string, std::set<std::string>> Libraries;
};

/// Reads the makefiles in the folder \p Top.
FlagOptions findFlagOptions(llvm::StringRef Top);

/// Whether the compiler of \p Build finds the library for -l and \p Name.
bool isInstalled(llvm::StringRef Name, const BuildCommand &Build);

} // namespace reconfigure

#endif
