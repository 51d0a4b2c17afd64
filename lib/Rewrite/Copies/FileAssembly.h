//===- FileAssembly.h - Equal assembly is written once ----------*- C++ -*-===//
//
// Assembly at file scope cannot be guarded, and may define a symbol. So
// branches that have the same text share its first occurrence.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_FILEASSEMBLY_H
#define RECONFIGURE_LIB_REWRITE_COPIES_FILEASSEMBLY_H

#include "Core/Domain.h"
#include "Core/UnitIndex.h"

namespace reconfigure::rewriting {

/// The statements that are written, each with all that it stands for.
using FileAssembly = llvm::DenseMap<const Node *, Cond>;
FileAssembly shareFileAssembly(const UnitIndex &Index, Domain &Configs);

} // namespace reconfigure::rewriting

#endif
