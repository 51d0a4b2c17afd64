//===- Nodes.h - From a node to its rule ------------------------*- C++ -*-===//
//
// A rule writes its node for all the configurations of a Context, or returns a
// Failure. Each family of rules has a header beside this one.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_NODES_H
#define RECONFIGURE_LIB_REWRITE_RULES_NODES_H

#include "Pass.h"

namespace reconfigure::rewriting {

/// Writes an item at file scope, or gives up its configurations.
void emitItem(Pass &P, const Item &Each);

/// Writes \p N by the rule for its kind.
Status emitNode(Pass &P, const Node &N, const Context &Ctx);
/// Writes the one alternative that \p From has throughout the context.
Status emitOnly(Pass &P, const Slot &From, const Context &Ctx);

/// What a rule leaves alone: a range of the tokens and slots of \p N, with each
/// name replaced by that of the right copy.
Status emitParts(Pass &P, const Node &N, const Context &Ctx, size_t Begin = 0,
                 size_t End = SIZE_MAX);
/// The slot numbered \p Index, as \p Parent uses it.
Status emitChild(Pass &P, const Node &Parent, unsigned Index,
                 const Context &Ctx);
/// A list that has to be the same throughout, such as a call's arguments.
Status emitFixedList(Pass &P, const Slot &List, const Context &Ctx);
/// The one of \p Names that is right throughout \p When, in place of \p At.
Status emitOneName(Pass &P, TokenId At, const Cases<llvm::StringRef> &Names,
                   Cond When);

} // namespace reconfigure::rewriting

#endif
