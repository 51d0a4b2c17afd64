//===- Startup.h - What runs before the program -----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_STARTUP_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_STARTUP_H

#include "Core/Emitter.h"
#include "Core/Names.h"
#include "reconfigure/Rewrite/Dialect.h"

namespace reconfigure::rewriting {

class StartupCode {
public:
  /// In the order in which they run, since each may need the ones before.
  enum Phase : uint8_t { Tables, Strings, ArrayPointers, Objects };

  StartupCode(Dialect Kind, NameAllocator &Names, SideOutput &Side,
              Journal &Log)
      : Kind(Kind), Names(Names), Side(Side), Log(Log) {}

  /// Puts `reconfigure_copy` and its kin into the preamble.
  void requireHelpers();
  /// Has the function \p Name called at start-up, unless this is rolled back.
  void call(Phase When, llvm::StringRef Name) {
    Calls[When].push(Log, Name.str());
  }
  /// A pointer to a string of at most \p Size bytes. \p Statements put it
  /// together from its end, by moving `p` back.
  llvm::StringRef string(const std::string &Statements, uint64_t Size);
  /// Defines an array of \p Count longs, which \p Statements fill. The entry
  /// \p Last is the last that they set, and is never 0.
  void defineTable(llvm::StringRef Name, size_t Count, llvm::StringRef Last,
                   const llvm::Twine &Statements);
  /// C for that array, once it is filled.
  std::string tableText(llvm::StringRef Name) const;
  /// The statements that make all the calls.
  std::string statements() const;

private:
  const Dialect Kind;
  NameAllocator &Names;
  SideOutput &Side;
  Journal &Log;
  TrackedList<std::string> Calls[Objects + 1];
  /// By its statements, each string's name.
  llvm::StringMap<llvm::StringRef> KnownStrings;
  bool HasHelpers = false;
};

/// The pragmas that turn off the warnings which copies and guards draw, and the
/// source did not.
std::string warningSuppressions();

} // namespace reconfigure::rewriting

#endif
