//===- OptionTable.h - Every option, its help and its effect ----*- C++ -*-===//
//
// To add an option, add a field to Options and a row to OptionTable.cpp.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_OPTIONS_OPTIONTABLE_H
#define RECONFIGURE_LIB_DRIVER_OPTIONS_OPTIONTABLE_H

#include "reconfigure/Driver/Options.h"

namespace reconfigure {

struct OptionInfo {
  enum Trait : unsigned {
    /// The value names a file or a folder.
    Path = 1,
    /// It can change which units there are, or their results.
    Decisive = 2,
    /// The value can be left out, and so must follow an equals sign.
    OptionalValue = 4,
  };

  llvm::StringRef Name;
  /// What the help calls the value. Empty for a flag.
  llvm::StringRef Meta;
  unsigned Traits;
  llvm::StringRef Help;
  /// The error gives only the cause. A flag gets "true" or "false".
  llvm::Error (*Apply)(Options &, const Argument &);
};

struct OptionGroup {
  llvm::StringRef Title;
  std::vector<OptionInfo> Members;
};

llvm::ArrayRef<OptionGroup> optionTable();
/// "-o" or "--check".
std::string spellOption(llvm::StringRef Name);

/// The arguments that a settings file gives.
llvm::Expected<std::vector<Argument>> readSettings(llvm::StringRef Path);
/// The nearest settings file at or above \p Near, or nothing.
std::string findSettings(llvm::StringRef Near);

} // namespace reconfigure

#endif
