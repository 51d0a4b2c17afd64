//===- Statements.h - The rules for statements ------------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_STATEMENTS_H
#define RECONFIGURE_LIB_REWRITE_RULES_STATEMENTS_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

/// The items of a block, in the scope that is open.
Status emitStatements(Pass &P, llvm::ArrayRef<Node *> Items,
                      const Context &Ctx);
/// The body of a loop, an `if` or the like, as one statement. With
/// \p BeforeElse, an `else` may follow that it must not take.
void emitSubstatement(Pass &P, const Slot &From, const Context &Ctx,
                      bool BeforeElse = false);

Status emitBlock(Pass &P, const Node &N, const Context &Ctx);
Status emitStatementExpression(Pass &P, const Node &N, const Context &Ctx);
Status emitIf(Pass &P, const Node &N, const Context &Ctx);
Status emitLoop(Pass &P, const Node &N, const Context &Ctx);
/// A `_Static_assert`, in text that is written for \p Around.
void emitAssertion(Pass &P, const Node &N, Cond Around, const Context &Ctx);

// Switches.cpp
Status emitSwitch(Pass &P, const Node &N, const Context &Ctx);
Status emitCase(Pass &P, const Node &N, const Context &Ctx);

} // namespace reconfigure::rewriting

#endif
