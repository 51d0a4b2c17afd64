//===- Launchers.h - The compiler's own words in a command ------*- C++ -*-===//
//
//     cd lib && CCACHE_DIR=c nice libtool --mode=compile gcc -c a.c > log
//     ^ folder                                           ^ these
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_LAUNCHERS_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_LAUNCHERS_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"

namespace reconfigure {

/// Whether \p Program is named as compilers are: cc, arm-none-eabi-gcc-12.
bool isCompilerName(llvm::StringRef Program);

/// The part of \p Words from the compiler to the end of its command. A `cd`
/// before it changes \p Directory.
llvm::ArrayRef<std::string> compilerWords(llvm::ArrayRef<std::string> Words,
                                          std::string &Directory);

} // namespace reconfigure

#endif
