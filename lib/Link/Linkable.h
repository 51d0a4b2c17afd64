//===- Linkable.h - The symbols that a link can use -------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_LINK_LINKABLE_H
#define RECONFIGURE_LIB_LINK_LINKABLE_H

#include "llvm/Object/ELFObjectFile.h"

namespace reconfigure {

/// Those of an object file or a shared library. A library keeps withdrawn
/// functions, such as glibc's `query_module`, under a version that only old
/// programs can name; these are left out.
std::vector<llvm::object::SymbolRef>
linkableSymbols(const llvm::object::ELFObjectFileBase &File);

} // namespace reconfigure

#endif
