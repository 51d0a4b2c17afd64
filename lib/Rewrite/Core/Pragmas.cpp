//===- Pragmas.cpp - What a pragma applies to -----------------------------===//

#include "Core/Pragmas.h"
#include "llvm/ADT/StringSwitch.h"

namespace reconfigure::rewriting {

PragmaKind classifyPragma(llvm::StringRef Directive) {
  llvm::StringRef Body = Directive.split(' ').second;
  if (Body.contains(" diagnostic "))
    return PragmaKind::Diagnostic;
  if (Body.contains("GCC target"))
    return PragmaKind::Target;
  bool IsHint = Body.contains("unroll") || Body.contains("loop") ||
                Body.contains("ivdep");
  bool IsHarmless = Body.contains("visibility") || Body.contains("region");
  return llvm::StringSwitch<PragmaKind>(Body)
      .StartsWith("pack", PragmaKind::Pack)
      .StartsWith("weak", PragmaKind::Weak)
      .StartsWith("omp ", IsHint ? PragmaKind::LoopHint : PragmaKind::OpenMP)
      .StartsWith("mark", PragmaKind::Harmless)
      .StartsWith("warning", PragmaKind::Harmless)
      .StartsWith("clang deprecated", PragmaKind::Harmless)
      .Default(IsHint       ? PragmaKind::LoopHint
               : IsHarmless ? PragmaKind::Harmless
                            : PragmaKind::Other);
}

} // namespace reconfigure::rewriting
