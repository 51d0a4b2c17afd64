//===- BuildCompiler.h - The compiler that the build uses -------*- C++ -*-===//
//
// Clang reads the C, but most builds use GCC. The driver asks that GCC about
// itself, and every stage then reads the user's files as it would: with its
// macros, its headers and its answers to `__has_builtin`.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_FRONTEND_BUILDCOMPILER_H
#define RECONFIGURE_LIB_FRONTEND_BUILDCOMPILER_H

#include "reconfigure/Support/Family.h"
#include "llvm/ADT/StringMap.h"

namespace reconfigure {

/// What a GCC says of itself, under one set of flags.
struct GCCTraits {
  /// A C file that makes it say so, when it is run with `-E -dD -P -v`.
  static std::string questions();
  /// From the standard output and the standard error of that run. None if the
  /// program is no GCC.
  static std::optional<GCCTraits> parse(llvm::StringRef Output,
                                        llvm::StringRef Log);

  /// What follows each predefined macro's name in its #define.
  std::map<std::string, std::string, std::less<>> Macros;
  /// For each operator that it has, such as `__has_builtin`, the operands for
  /// which that is not 0.
  std::map<std::string, llvm::StringMap<int64_t>, std::less<>> Operators;
  /// The folders of `#include <...>`, without symbolic links.
  std::vector<std::string> SearchPath;
  std::string Target;
  /// Equal for two compilers if all of the above is.
  uint64_t Digest = 0;

  /// 0 if the macro is undefined, or no number.
  int64_t number(llvm::StringRef Macro) const;
  int64_t answer(llvm::StringRef Operator, llvm::StringRef Operand) const;
};

struct BuildCompiler {
  /// As the build names it.
  std::string Name;
  /// Absolute. It is empty if the program may not be run, and Refusal says why.
  std::string Path, Refusal;
  /// Those of the unit's flags that load no code and write no file. They mean
  /// the same in any folder.
  std::vector<std::string> Flags;
  bool IsClang = false;
  /// Null unless it is a GCC, and has answered.
  std::shared_ptr<const GCCTraits> GCC;
  /// Whether the user's files take its side of `#ifdef __clang__`.
  bool TakesItsSide = true;
};

/// The program of the Clang that reads the sources.
llvm::StringRef clangProgram();

/// Null unless a GCC has answered for \p Cmd.
inline const GCCTraits *gccOf(const Command &Cmd) {
  return Cmd.Builder ? Cmd.Builder->GCC.get() : nullptr;
}

} // namespace reconfigure

#endif
