//===- Vectors.h - The rules for objects in named sections ------*- C++ -*-===//
//
//     SECTION(".isr_vector") handler table[] = {reset, ALT(tick, idle)};
//
//     =>    ... table[] = {[0] = reset, [1] = stub};
//
// A processor or a linker script finds such an object by its place, maybe
// before any code has run. So it keeps a static initializer. If only the
// functions in it vary, it also stays one object, and each entry that varies
// is a stub.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_VECTORS_H
#define RECONFIGURE_LIB_REWRITE_RULES_VECTORS_H

#include "Rules/Declarations.h"

namespace reconfigure::rewriting {

/// The first section that the attributes of \p D name; empty if none does.
std::string sectionOf(const Stream &S, const InitDeclarator &D);

/// Writes the initializer of a scalar as a stub. If its variants are not all
/// functions or null, this asks for a split on \p Split instead.
Status emitVectorEntry(Pass &P, const Cases<const Slot *> &Values,
                       const Context &Ctx, Cond Split);
/// Likewise for a List whose elements vary.
Status emitVectorList(Pass &P, const Node &N, const Context &Ctx, Cond Split);

} // namespace reconfigure::rewriting

#endif
