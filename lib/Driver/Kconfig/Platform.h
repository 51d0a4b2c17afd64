//===- Platform.h - The options that a database has settled -----*- C++ -*-===//
//
//     config MCU                          CFLAGS += -D$(CONFIG_MCU)
//         default "stm32f1" if MACH_F1    CFLAGS-$(CONFIG_MACH_F1) += -Ilib/f1
//
// A database has the commands of one board. Another board has another compiler,
// other folders or other flags, so its code cannot be read with these.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_KCONFIG_PLATFORM_H
#define RECONFIGURE_LIB_DRIVER_KCONFIG_PLATFORM_H

#include "Kconfig/Rules.h"
#include "reconfigure/Driver/Database.h"

namespace reconfigure {

/// The options that decide a string which the makefiles put into \p Commands,
/// and those on a makefile's line that names an include folder, a macro or a
/// processor. In a kernel, whose files follow their own makefiles' flags, only
/// the top makefile's include folders count.
std::set<std::string> platformOptions(const kconfig::Rules &Tree,
                                      const TextFile &DotConfig,
                                      llvm::StringRef Top,
                                      llvm::ArrayRef<BuildCommand> Commands,
                                      bool IsKernel);

/// The folder in `arch/` that has the file of one of \p Commands, or nothing.
std::string architectureOf(llvm::StringRef Top,
                           llvm::ArrayRef<BuildCommand> Commands);

} // namespace reconfigure

#endif
