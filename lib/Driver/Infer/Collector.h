//===- Collector.h - Gathering the evidence on each macro -------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_COLLECTOR_H
#define RECONFIGURE_LIB_DRIVER_INFER_COLLECTOR_H

#include "Infer/Evidence.h"
#include "llvm/ADT/BitVector.h"

namespace reconfigure {

using Tokens = llvm::ArrayRef<RawToken>;

/// word::None past either end.
inline Word wordAt(Tokens Line, size_t I) {
  return I < Line.size() ? Line[I].Text : Word(word::None);
}

/// The word before the operand at \p I, past any `defined` and parentheses.
inline size_t startOfOperand(Tokens Line, size_t I) {
  while (I &&
         llvm::is_contained({word::LParen, word::Defined}, Line[I - 1].Text))
    --I;
  return I - 1;
}

inline bool isNegated(const OutlinedBranch &Branch, size_t I) {
  return Branch.Keyword == word::Ifndef || Branch.Keyword == word::Elifndef ||
         wordAt(Branch.Test, startOfOperand(Branch.Test, I)) == word::Bang;
}

inline bool followsDefined(Tokens Line, size_t I) {
  return wordAt(Line, I - 1 - (wordAt(Line, I - 1) == word::LParen)) ==
         word::Defined;
}

inline bool isComparison(Word W) {
  return W >= word::Less && W <= word::NotEqual;
}

inline bool isArithmetic(Word W) {
  return (W >= word::Plus && W <= word::Tilde) || W == word::ShiftLeft ||
         W == word::ShiftRight;
}

/// The token at \p I, with the parentheses that hold nothing else.
inline std::pair<size_t, size_t> withParentheses(Tokens Line, size_t I) {
  size_t First = I, Last = I;
  while (wordAt(Line, First - 1) == word::LParen &&
         wordAt(Line, Last + 1) == word::RParen &&
         (First < 2 || Line[First - 2].Kind != TokenKind::Identifier))
    --First, ++Last;
  return {First, Last};
}

class Evidence::Collector {
public:
  Collector(Evidence &Out, const Outline &Project)
      : Out(Out), Project(Project), Words(Project.words()) {}

  void run(llvm::function_ref<bool(llvm::StringRef)> Also);

private:
  // Evidence.cpp
  void readDefinition(const OutlinedText &Text);
  bool isPlaceholderPrefix(Word Prefix) const;
  bool onlyQuotes(const MacroDefinition &D);
  void findWrappers();
  MacroEvidence &tested(const OutlinedFile &File, const RawToken &Name);
  bool isArgumentOf(const llvm::SetVector<Word> &Macros, Tokens Line, size_t I);
  void forEachSwitch(const OutlinedBranch &Branch,
                     llvm::function_ref<void(MacroEvidence &)> Each);

  // EvidenceInTests.cpp
  void readTest(const OutlinedFile &File, const OutlinedBranch &Branch);
  void findPorts(const OutlinedFile &File);
  void findDllSwitches(const OutlinedFile &File);
  void findGeneratorSwitches(const OutlinedFile &File);
  bool listsPlatforms(const OutlinedBranch &Branch) const;
  void readExpression(const OutlinedFile &File, Tokens Line, bool Refuses);
  size_t readCall(const OutlinedFile &File, Tokens Line, size_t I);
  void readValue(const OutlinedFile &File, Tokens Line, size_t I, bool Refuses);
  std::optional<int64_t> operandAt(Tokens Line, size_t I, int Step) const;

  // EvidenceInCode.cpp
  void readUses(const OutlinedFile &File, bool ProbesOnly);
  void readCode(const OutlinedFile &File, Tokens Line, Tokens Parameters,
                bool ProbesOnly);
  void readDeclarations(const OutlinedText &Code);
  void readInclude(const OutlinedText &Include);
  bool isForOtherPlatform(const OutlinedBranch &Branch) const;

  Evidence &Out;
  const Outline &Project;
  const Lexicon &Words;
  llvm::SetVector<Word> &Probes = Out.Probes;
  llvm::SetVector<Word> Stringizers;
  /// Of the conditional that is being read.
  bool AmongPlatforms = false;
  /// The names in Out.
  llvm::BitVector Known;
  /// How deep the code is in braces, and at what depth an enum is open.
  unsigned Braces = 0, EnumBraces = 0;
};

} // namespace reconfigure

#endif
