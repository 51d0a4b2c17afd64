//===- Print.h - From what the rules wrote to edits -------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_PRINT_PRINT_H
#define RECONFIGURE_LIB_REWRITE_PRINT_PRINT_H

#include "Core/Code.h"
#include "llvm/ADT/BitVector.h"

namespace reconfigure::rewriting {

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

} // namespace reconfigure::rewriting

#endif
