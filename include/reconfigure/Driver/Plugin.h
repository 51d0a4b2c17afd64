//===- Plugin.h - The tool, as a step of a compilation ----------*- C++ -*-===//
//
// All of the plugin that does not need Clang's headers. The unit is lifted in a
// worker process, so the compiler's own state, and so its object file, stay as
// they would be without the plugin.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_PLUGIN_H
#define RECONFIGURE_DRIVER_PLUGIN_H

#include "reconfigure/Support/Symbols.h"

namespace reconfigure {

struct PluginMessage {
  enum Kind : uint8_t { Note, Warning, Error };
  Kind Level;
  /// Without a file if it has no place in the source.
  Place Where;
  std::string Text;
};

/// Handles \p Source, which this process compiles to \p Object. Each argument
/// is OPTION or OPTION=VALUE. Returns what the compiler should report.
std::vector<PluginMessage> runPlugin(llvm::StringRef Source,
                                     llvm::StringRef Object,
                                     llvm::ArrayRef<std::string> Arguments);

} // namespace reconfigure

#endif
