//===- Guards.h - C that tests the configuration ----------------*- C++ -*-===//
//
// Each function takes what is known to hold where the C will run, and leaves
// that out of the test: within `A`, `A && B` is `cfg_B`.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_GUARDS_H
#define RECONFIGURE_LIB_REWRITE_CORE_GUARDS_H

#include "Core/Domain.h"
#include "Core/Emitter.h"
#include "Core/Names.h"

namespace reconfigure::rewriting {

/// A literal of the type that \p Ty promotes to; of `int` if it is null.
std::string integerLiteral(int64_t Value, const Type *Ty);

class GuardWriter {
public:
  /// A feature's object is its name after \p Prefix.
  GuardWriter(Domain &Configs, NameAllocator &Names, Emitter &Out,
              SideOutput &Side, llvm::StringRef Prefix)
      : Configs(Configs), Names(Names), Out(Out), Side(Side), Prefix(Prefix) {}

  std::string feature(llvm::StringRef Name) const {
    return (Prefix + Name).str();
  }
  /// An expression for \p C, to stand alone or as an operand.
  std::string test(Cond C, Cond Known) { return print(C, Known, false); }
  std::string operand(Cond C, Cond Known) { return print(C, Known, true); }
  /// `if (...) `, or nothing if \p C always holds.
  std::string ifNeeded(Cond C, Cond Known) {
    return Configs.covers(C, Known) ? "" : "if (" + test(C, Known) + ") ";
  }
  /// An expression for any integer, as \p Ty.
  std::string integer(const Integer &Bits, Cond Known, const Type *Ty);

  /// Writes a choice between expressions, with `?:`.
  void conditional(const Variants &All, Cond Known);
  /// Writes a choice between statements, with `if` and `else`.
  void branches(const Variants &All, Cond Known);

private:
  std::string print(Cond C, Cond Known, bool AsOperand);
  std::string callFor(Cond C);

  Domain &Configs;
  NameAllocator &Names;
  Emitter &Out;
  SideOutput &Side;
  const std::string Prefix;
  /// By Cond::key(), the calls that callFor() has made functions for.
  llvm::DenseMap<uintptr_t, std::string> Calls;
};

} // namespace reconfigure::rewriting

#endif
