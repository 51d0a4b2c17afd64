//===- Stubs.h - One address for several functions --------------*- C++ -*-===//
//
// A vector table, or a `bl` in assembly, holds one address in all
// configurations. It gets that of a stub, which asks a function in C where to
// go, and jumps there with the registers and the stack as it found them. So a
// stub can stand for a function of any type, even a naked one.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_STUBS_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_STUBS_H

#include "llvm/ADT/StringRef.h"

namespace reconfigure {

/// Defines the symbol \p Name. \p Choice are statements that return a
/// `void (*)(void)`.
std::string defineStub(llvm::StringRef Name, llvm::StringRef Choice,
                       bool Weak = false);

/// The macros of the processors that have such a stub. On any other, it is a
/// function in C that calls a `void (void)`.
inline constexpr llvm::StringRef StubProcessors[] = {"__arm__", "__x86_64__"};

} // namespace reconfigure

#endif
