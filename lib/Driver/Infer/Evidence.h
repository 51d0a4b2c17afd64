//===- Evidence.h - How a project uses each macro ---------------*- C++ -*-===//
//
// Facts, gathered from an Outline. Judge.cpp draws the conclusions.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_EVIDENCE_H
#define RECONFIGURE_LIB_DRIVER_INFER_EVIDENCE_H

#include "Infer/Outline.h"
#include "reconfigure/Support/Symbols.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallPtrSet.h"

namespace reconfigure {

/// A #define.
struct MacroDefinition {
  const OutlinedText *At;
  bool FunctionLike;
  llvm::ArrayRef<RawToken> Parameters, Body;
};

struct MacroEvidence {
  std::vector<MacroDefinition> Definitions;
  std::vector<const OutlinedText *> Undefinitions;

  /// Where a conditional of the project first names it. It may do so through
  /// another macro, or through one like IS_ENABLED() in code.
  Place FirstTest;
  /// Some code depends on whether it is defined, whatever its value. A test
  /// that guards its default or an #error does not count.
  bool ByDefinition = false;
  /// A conditional reads its value; reads it as true or false.
  bool ByValue = false, ByTruth = false;
  /// It is the argument of a macro like IS_ENABLED().
  bool Probed = false;
  /// The values that make each comparison with a constant true and false.
  std::set<int64_t> Points;
  /// Some comparison is by <, <=, > or >=.
  bool Ordered = false;
  /// A conditional computes with it, or compares it with what is no constant.
  bool Computed = false;
  /// It names one of another macro's values: the FAST of `#if MODE == FAST`.
  bool NamesValue = false;
  /// Some conditional tests it that is not about several other platforms too.
  bool TestedApart = false;
  /// It picks one of many headers that have the same name.
  bool ChoosesPort = false;
  /// With no test of the platform, it turns on a `__declspec`.
  bool MakesDll = false;
  /// The generated headers that are included only while it is undefined.
  llvm::SmallPtrSet<const OutlinedFile *, 2> KeepsOut;
  /// A `main` is there just when it is on.
  bool AddsMain = false;

  /// Code uses it as a condition; as a number; as anything else.
  bool InCondition = false, InNumber = false, InOther = false;
  bool Called = false, Enumerator = false, Guard = false;
  /// It is in an #include; an operand of __has_attribute or the like.
  bool InInclude = false, InQuery = false;
  /// A header that is not there, and is included just when it is on.
  std::string Needs;

  bool tested() const { return !FirstTest.File.empty(); }
  bool inCode() const { return InCondition || InNumber || InOther; }
};

class Evidence {
public:
  /// It covers the names that directives have, and those that \p Also accepts.
  Evidence(const Outline &Project,
           llvm::function_ref<bool(llvm::StringRef)> Also);

  /// In order of first sight.
  const llvm::MapVector<Word, MacroEvidence *> &macros() const { return Index; }
  const MacroEvidence *find(Word Name) const { return Index.lookup(Name); }
  /// The number that \p Tokens give, through parentheses and macros that have
  /// only one definition.
  std::optional<int64_t> constant(llvm::ArrayRef<RawToken> Tokens,
                                  unsigned Depth = 0) const;
  /// Whether \p Name is a macro like IS_ENABLED().
  bool isProbe(Word Name) const { return Probes.contains(Name); }
  /// Whether some `main` is there in every configuration.
  bool hasMain() const { return HasMain; }
  /// Whether code calls this function, and the project declares none such.
  bool callsForeign(llvm::StringRef Function) const;

private:
  class Collector;
  MacroEvidence &about(Word Name);

  const Lexicon &Words;
  std::deque<MacroEvidence> All;
  llvm::MapVector<Word, MacroEvidence *> Index;
  llvm::SetVector<Word> Probes;
  llvm::DenseSet<Word> CalledInBodies, DeclaredOutside;
  bool HasMain = false;
};

/// Whether \p Branch is taken only if \p Name is undefined, or is taken if so
/// and on some other ground: `#if !defined X || defined DOXYGEN`.
bool testsAbsence(const OutlinedBranch &Branch, Word Name);
/// Whether \p Branch is taken just when \p Name is defined.
bool testsPresence(const OutlinedBranch &Branch, Word Name);

} // namespace reconfigure

#endif
