//===- Expressions.h - The rules for expressions ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_EXPRESSIONS_H
#define RECONFIGURE_LIB_REWRITE_RULES_EXPRESSIONS_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

/// The types that \p N converts the value in its slot \p Index to.
Cases<const Type *> convertedTypes(const Node &N, unsigned Index);
/// \p From, for a user that does something else with it.
inline Slot usedAs(Slot From, Use How) {
  From.How = How;
  return From;
}

/// Writes the expression in a slot, as a choice if the slot can hold one.
Status emitExpression(Pass &P, const Slot &From, const Context &Ctx,
                      const Cases<const Type *> &Converted = {});
/// Writes it as a constant, and so asks for a split by its value.
Status emitConstant(Pass &P, const Slot &From, const Context &Ctx);
/// C that computes a constant at run time, and names nothing of the user's.
std::string standaloneText(Pass &P, const Slot &From, const Context &Ctx);

Status emitCast(Pass &P, const Node &N, const Context &Ctx);
Status emitLiteral(Pass &P, const Node &N, const Context &Ctx);
Status emitSize(Pass &P, const Node &N, const Context &Ctx);
Status emitOtherExpression(Pass &P, const Node &N, const Context &Ctx);

// Uses.cpp
/// Writes a use of an object, function, typedef or enumerator.
Status emitName(Pass &P, TokenId At, const Context &Ctx);

// Operators.cpp
Status emitChain(Pass &P, const Node &N, const Context &Ctx);

// Strings.cpp
Status emitStrings(Pass &P, const Node &N, const Context &Ctx);
/// C for the size of a string, with its final null.
std::string stringSizeText(Pass &P, const Node &N, Cond When);

} // namespace reconfigure::rewriting

#endif
