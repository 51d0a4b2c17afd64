//===- Assembly.h - The rules for assembly ----------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_ASSEMBLY_H
#define RECONFIGURE_LIB_REWRITE_RULES_ASSEMBLY_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

Status emitFileAssembly(Pass &P, const Node &N, const Context &Ctx);
Status emitAsmGoto(Pass &P, const Node &N, const Context &Ctx);
/// After the last pass: a caveat for each assembly or `#pragma weak` that names
/// something which has been renamed.
void warnOfRenamedSymbols(Pass &P);
/// Visits each word in the text of each `asm` that the pass has written.
void forEachAssemblyWord(
    Pass &P, llvm::function_ref<void(llvm::StringRef, TokenId)> Visit);

} // namespace reconfigure::rewriting

#endif
