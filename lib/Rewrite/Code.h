//===- Code.h - Output, before it is text -----------------------*- C++ -*-===//
//
// The rules write tokens of the stream and text of their own. The printer finds
// the runs of tokens that are still what some piece of source expands to, and
// keeps that source instead.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CODE_H
#define RECONFIGURE_LIB_REWRITE_CODE_H

#include "reconfigure/Regions/Stream.h"
#include "llvm/ADT/BitVector.h"

namespace reconfigure {

struct Fragment {
  enum Kind : uint8_t {
    Token,
    /// Text in place of the token.
    Replacement,
    Text,
    /// Text after the blanks and comments that come before the token.
    Before,
    /// A guard before the token, and its end. They take the lines of the
    /// conditional directives that they stand for.
    Open,
    Close,
    /// A line of its own.
    Directive,
  };
  Kind What;
  TokenId At = NoToken;
  llvm::StringRef Spelling;
};
using Code = std::vector<Fragment>;

inline llvm::StringRef spelling(const Stream &S, const Fragment &F) {
  return F.What == Fragment::Token ? S.spelling(F.At) : F.Spelling;
}

/// The fragments on one line, with no macro.
std::string flatten(const Stream &S, llvm::ArrayRef<Fragment> From);

/// For each fragment and for the end, whether a pragma can stand before it.
llvm::BitVector boundaries(const Stream &S, llvm::ArrayRef<Fragment> From);

struct PrintOptions {
  /// The rules write `#pragma pack` themselves.
  bool DropPacking = false;
};

/// Replaces a range of Stream::Text.
struct Edit {
  uint32_t Begin, End;
  std::string Text;
};

/// The edits, in order, that turn the stream's text into \p From.
std::vector<Edit> print(const Stream &S, llvm::ArrayRef<Fragment> From,
                        const PrintOptions &Options,
                        std::vector<Caveat> &Caveats);
std::string applyEdits(llvm::StringRef Text, llvm::ArrayRef<Edit> Edits);

/// \p Text as a string literal.
std::string quoted(llvm::StringRef Text);

} // namespace reconfigure

#endif
