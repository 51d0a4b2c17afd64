//===- Commands.h - From a build's commands to its products -----*- C++ -*-===//
//
// Every build system ends in commands for a compiler, an archiver and a linker.
// Those are read here, so a build system only has to list them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_COMMANDS_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_COMMANDS_H

#include "Host/Process.h"
#include "Snapshot.h"
#include "llvm/ADT/ArrayRef.h"

namespace reconfigure::build {

enum class ToolKind : uint8_t {
  Compiler,
  Archiver,
  Linker,
  Libtool,
  Strip,
  Postprocessor, ///< ranlib, objcopy and the like
  Other
};

/// Goes by the name, such as arm-none-eabi-gcc-12.
ToolKind toolKind(llvm::StringRef Program);

struct BuildSteps {
  std::map<Product, std::vector<Part>> Products;
  /// For the path of each object, the command that compiles it.
  std::map<std::string, Invocation> Compiles;
};

/// \p Commands are in an order in which they can run. Any that make no object
/// and no target are ignored.
BuildSteps readCommands(llvm::ArrayRef<Invocation> Commands);

/// Makes absolute the files in a flag such as -Wl,--version-script=lib.map.
std::string anchorFiles(llvm::StringRef Flag, llvm::StringRef Directory);

} // namespace reconfigure::build

#endif
