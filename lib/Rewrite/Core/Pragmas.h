//===- Pragmas.h - What a pragma applies to ---------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_PRAGMAS_H
#define RECONFIGURE_LIB_REWRITE_CORE_PRAGMAS_H

#include "reconfigure/Regions/Stream.h"

namespace reconfigure::rewriting {

enum class PragmaKind : uint8_t {
  /// It changes only which warnings there are.
  Diagnostic,
  Pack,
  Weak,
  /// `GCC target`.
  Target,
  /// Advice on the loop that follows.
  LoopHint,
  /// OpenMP, or an OpenACC loop. It changes what the next statement does.
  Parallel,
  /// The program does the same without it.
  Harmless,
  Other,
};

/// \p Directive starts with "#pragma ".
PragmaKind classifyPragma(llvm::StringRef Directive);

inline bool isPragma(const Stream &S, const Mark &M, PragmaKind Kind) {
  return M.What == Mark::Pragma && classifyPragma((*S.Words)[M.Name]) == Kind;
}

} // namespace reconfigure::rewriting

#endif
