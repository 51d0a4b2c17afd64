//===- Code.h - Output, before it is text -----------------------*- C++ -*-===//
//
// The rules write tokens of the stream and text of their own. The printer finds
// the runs of tokens that are still what some piece of source expands to, and
// keeps that source instead.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_CODE_H
#define RECONFIGURE_LIB_REWRITE_CORE_CODE_H

#include "reconfigure/Regions/Stream.h"

namespace reconfigure::rewriting {

struct Fragment {
  enum Kind : uint8_t {
    Token,
    /// Text in place of the token.
    Replacement,
    Text,
    /// Text after the blanks and comments that come before the token.
    Before,
    /// A guard before the token, its `else`, and its end. They take the lines
    /// of the conditional directives that they stand for.
    Open,
    Else,
    Close,
    /// A line of its own.
    Directive,
  };
  Kind What;
  TokenId At = NoToken;
  llvm::StringRef Spelling;

  bool isToken() const { return What == Token; }
  /// It stands for no token of the source.
  bool isInserted() const { return What > Replacement; }
};
using Code = std::vector<Fragment>;

/// The text that some configurations have for a construct.
struct Variant {
  Cond When;
  Code Text;
};
using Variants = llvm::SmallVector<Variant, 2>;
/// Equal texts merge.
void addVariant(const Stream &S, Variants &To, Cond When, Code Text);

inline llvm::StringRef spelling(const Stream &S, const Fragment &F) {
  return F.isToken() ? S.spelling(F.At) : F.Spelling;
}
/// The word of a token; word::None for any other fragment.
inline Word wordOf(const Stream &S, const Fragment &F) {
  return F.isToken() ? S.Tokens[F.At].Text : word::None;
}
/// Whether \p Text is only tokens of the source.
inline bool isVerbatim(llvm::ArrayRef<Fragment> Text) {
  return llvm::all_of(Text, std::mem_fn(&Fragment::isToken));
}
inline bool hasInsertions(llvm::ArrayRef<Fragment> Text) {
  return llvm::any_of(Text, std::mem_fn(&Fragment::isInserted));
}
/// Whether \p Text has the token \p Name, with or without underscores around
/// it.
bool mentions(const Stream &S, llvm::ArrayRef<Fragment> Text,
              llvm::StringRef Name);

/// Whether a token that ends in \p A could run into one that starts with \p B.
bool wouldJoin(char A, char B);
/// The fragments on one line, with no macro.
std::string flatten(const Stream &S, llvm::ArrayRef<Fragment> From);
/// \p Text as a string literal.
std::string quoted(llvm::StringRef Text);

} // namespace reconfigure::rewriting

#endif
