//===- BuildMacros.h - The macros that a unit starts with -------*- C++ -*-===//
//
// Those of the compiler, the flags and the forced includes, as Clang has them
// in the build's own configuration.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_FRONTEND_BUILDMACROS_H
#define RECONFIGURE_FRONTEND_BUILDMACROS_H

#include "reconfigure/Frontend/Compiler.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure {

class BuildMacros {
public:
  static llvm::Expected<BuildMacros> read(const Command &Cmd);

  /// Whether the compiler defines it, or it is more than a switch that is on.
  bool hasValue(llvm::StringRef Name) const;
  /// What an #if makes of it; 1 if it is empty. None if that is an error, or if
  /// it holds a name that is no macro.
  std::optional<int64_t> value(llvm::StringRef Name) const;

  struct Definition {
    /// It is empty, or 1.
    bool Switch;
    bool FromCompiler;
  };

private:
  explicit BuildMacros(Compiler Clang) : Clang(std::move(Clang)) {}

  Compiler Clang;
  llvm::StringMap<Definition> Macros;
};

} // namespace reconfigure

#endif
