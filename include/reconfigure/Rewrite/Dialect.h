//===- Dialect.h - How the output chooses its configuration -----*- C++ -*-===//
//
// Rewritten code reads each feature as an integer object, `cfg_NET`. A dialect
// declares those objects and gives them their values, in the way that one kind
// of tool understands. Its text needs no header, is valid from C89 to C23, and
// starts each name of its own with `reconfigure_`.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REWRITE_DIALECT_H
#define RECONFIGURE_REWRITE_DIALECT_H

#include "reconfigure/Logic/FeatureModel.h"

namespace reconfigure {

enum class Dialect : uint8_t { Run, Clang, FramaC, SVComp, LLBMC, Firmware };

/// Configurations that the program must not run in.
struct Refusal {
  Formula When;
  std::string Reason;
  /// If set, they are refused only when this weak symbol's address is null.
  std::string UnlessLinked;
};

struct Runtime {
  Dialect Kind = Dialect::Run;
  /// Its constraints are assumed once, at the start.
  const FeatureModel *Model = nullptr;
  /// The features that the code reads. The model's other features are
  /// accepted in RECONFIGURE too.
  std::vector<Feature> Features;
  std::string Prefix = "cfg_";
  std::vector<Refusal> Refusals;
  /// Functions `void f(void)` that run after the choice, before the program.
  std::vector<std::string> Startups;
  /// The unit is one of several, and runtimeUnit() makes the choice.
  bool Shared = false;
  /// The items that RECONFIGURE is taken to list when it is unset.
  std::vector<std::string> Preset;
  /// For each of these, such as STORE, the item STORE=file is STORE_file.
  std::vector<std::string> Choices;
  /// The program can start programs, itself among them.
  bool StartsPrograms = false;
  /// The target is no Unix, so its C library has `write` but no `writev`.
  bool BareMetal = false;
};

/// The text before a rewritten unit: it declares the features.
std::string prologue(const Runtime &R);
/// The text after it, where the program's own macros may still be defined.
std::string epilogue(const Runtime &R);
/// The statements that open the entry function's body; empty if none do.
std::string entryStatements(const Runtime &R);
/// The extra unit of a program of several, given all their features, refusals
/// and startups.
std::string runtimeUnit(const Runtime &R);
/// Whether a program that uses this name can start another.
bool startsPrograms(llvm::StringRef Name);
/// The library functions that the dialect calls. A static function or object
/// of the program must not keep such a name; nor `write`, on bare metal.
llvm::ArrayRef<llvm::StringRef> runtimeImports(Dialect Kind);

} // namespace reconfigure

#endif
