//===- Sections.h - Tables that the linker puts together --------*- C++ -*-===//
//
//     IF_A(static const struct command ls SECTION("commands") = {...};)
//     for (p = __start_commands; p < __stop_commands; p++)
//
// The section has the entries of all configurations. So each entry also gets a
// description, in a section of its own, which says when it is present. At their
// first use, `__start_` and `__stop_` become the ends of a copy of the table
// that has just those entries.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_SECTIONS_H
#define RECONFIGURE_LIB_REWRITE_RULES_SECTIONS_H

#include "Rules/Attributes.h"
#include "Rules/Declarations.h"

namespace reconfigure::rewriting {

/// After the declarator and the initializer of \p C, which is defined in
/// \p When: describes it if it is in such a table, or adds a caveat if it is in
/// another.
void emitSectionEntry(Pass &P, const InitDeclarator &D, const Copy &C,
                      const SemanticAttributes &Attributes, Cond When);
/// Writes a use of \p C if it is one end of such a table. Returns whether it
/// did.
Result<bool> emitSectionBound(Pass &P, TokenId At, const Copy &C,
                              const Context &Ctx);
/// Hands the entries on to Link, or judges them if the unit is alone.
void summarizeSections(Pass &Last, Rewritten &Into);

} // namespace reconfigure::rewriting

#endif
