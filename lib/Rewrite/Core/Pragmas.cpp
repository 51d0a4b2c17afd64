//===- Pragmas.cpp - What a pragma applies to -----------------------------===//
//
// A pragma is known by its first word, or its first two. Its operands say
// nothing: `#pragma clang section bss="region1"` is no `#pragma region`. One
// that is not listed may do anything.
//
//===----------------------------------------------------------------------===//

#include "Core/Pragmas.h"
#include "clang/Basic/CharInfo.h"
#include "llvm/ADT/StringSwitch.h"

namespace reconfigure::rewriting {

/// Removes the identifier that \p Text starts with, if any, and returns it.
static llvm::StringRef takeIdentifier(llvm::StringRef &Text) {
  Text = Text.ltrim();
  llvm::StringRef Name = Text.take_while(
      [](char C) { return clang::isAsciiIdentifierContinue(C, true); });
  Text = Text.drop_front(Name.size());
  return Name;
}

PragmaKind classifyPragma(llvm::StringRef Directive) {
  assert(Directive.starts_with("#pragma ") && "it is no pragma");
  llvm::StringRef Rest = Directive.split(' ').second;
  llvm::StringRef First = takeIdentifier(Rest), Second = takeIdentifier(Rest);
  if (First == "GCC" || First == "clang")
    return llvm::StringSwitch<PragmaKind>(Second)
        .Case("diagnostic", PragmaKind::Diagnostic)
        .Case("target", PragmaKind::Target)
        .Cases("loop", "unroll", "ivdep", "novector", PragmaKind::LoopHint)
        .Cases("visibility", "deprecated", PragmaKind::Harmless)
        .Default(PragmaKind::Other);
  if (First == "acc" && (Second == "loop" || takeIdentifier(Rest) == "loop"))
    return PragmaKind::Parallel;
  return llvm::StringSwitch<PragmaKind>(First)
      .Case("pack", PragmaKind::Pack)
      .Case("weak", PragmaKind::Weak)
      .Case("omp", PragmaKind::Parallel)
      .Cases("unroll", "nounroll", "unroll_and_jam", "nounroll_and_jam",
             "ivdep", "loop", "loop_count", PragmaKind::LoopHint)
      .Cases("mark", "region", "endregion", "warning", PragmaKind::Harmless)
      .Default(PragmaKind::Other);
}

} // namespace reconfigure::rewriting
