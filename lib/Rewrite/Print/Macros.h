//===- Macros.h - Naming the user's macros in the output --------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_PRINT_MACROS_H
#define RECONFIGURE_LIB_REWRITE_PRINT_MACROS_H

#include "Core/Code.h"

namespace reconfigure::rewriting {

/// Follows what each word means as a macro in the output so far, and finds the
/// runs of fragments that a macro's use can stand for.
class MacroSpeller {
public:
  /// A macro's name and arguments, and the end of the fragments that it gives.
  struct Spelled {
    std::string Text;
    size_t End;
  };

  MacroSpeller(const Stream &S, llvm::ArrayRef<Fragment> From)
      : S(S), From(From), Meanings(S.Words->size()) {}

  /// Null if it is no macro.
  const Macro *meaning(Word Name) const { return Meanings[Name]; }
  void setMeaning(Word Name, const Macro *New) { Meanings[Name] = New; }
  /// Whether each name in a range of Stream::Needs means what it did.
  bool allMean(uint32_t First, uint32_t End) const;

  /// Whether the token at \p I would expand if it were written as it is.
  bool wouldExpand(size_t I) const;
  /// The first member's name in a rule's \p Text that would, or nothing.
  llvm::StringRef expandingMember(llvm::StringRef Text) const;
  /// Whether the source of \p Whole gives the fragments from \p I on.
  bool canKeep(size_t I, const Invocation &Whole) const;
  /// A use that gives the fragments from \p I on, if it is written on \p
  /// OnLine.
  std::optional<Spelled> spell(size_t I, uint32_t OnLine) {
    Line = OnLine;
    return findUse(I, From.size());
  }

private:
  bool means(const Need &N) const;
  bool isUnchanged(size_t I, TokenId First, TokenId End) const;
  std::optional<Spelled> findUse(size_t I, size_t Limit);
  std::optional<Spelled> respell(size_t I, size_t Limit, const Expansion &E);
  std::optional<std::string> argument(size_t I, size_t End);

  const Stream &S;
  llvm::ArrayRef<Fragment> From;
  std::vector<const Macro *> Meanings;
  uint32_t Line = 0;
  /// The uses that are being spelled, outermost first.
  llvm::SmallVector<const Expansion *> Open;
};

} // namespace reconfigure::rewriting

#endif
