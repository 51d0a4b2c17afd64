//===- Initializers.h - The rules for initializers --------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_INITIALIZERS_H
#define RECONFIGURE_LIB_REWRITE_RULES_INITIALIZERS_H

#include "Rules/Declarations.h"

namespace reconfigure::rewriting {

Status emitInitializer(Pass &P, const Slot &Init, const Type *Target,
                       const Context &Ctx);
/// Writes the value in the slot \p Index of \p N, such that it is not computed
/// where its declaration is absent.
Status emitGuardedValue(Pass &P, const Node &N, unsigned Index,
                        const Context &Ctx);
Status emitList(Pass &P, const Node &N, const Context &Ctx);
Status emitFlatList(Pass &P, const Node &N, const Context &Ctx);
Status emitCompoundLiteral(Pass &P, const Node &N, const Context &Ctx);

/// Whether \p Init gives the members of a record that is laid out at run time,
/// which only statements can do.
bool listsRunTimeRecord(Pass &P, const Type *Ty, const Slot *Init);
/// Whether `{0}` is valid for it, and clears it all. It is not for a record
/// that starts with an empty one, and clears only a union's first member.
bool isZeroedWhole(const ChoiceTree &Tree, const Type *Ty, Cond When);
/// The name of the member of \p Of that is declared at \p At.
Word memberAt(const ChoiceTree &Tree, const Tag *Of, TokenId At);

// DynamicInit.cpp
/// Whether statements can take the place of a static object's initializer.
bool canInitDynamically(const ChoiceTree &Tree, const Fact &What,
                        const Slot *Init);
/// Writes the initializer of \p C, which is all zeros, as statements that run
/// in \p Around.
Status emitInitStatements(Pass &P, const InitDeclarator &D, const Copy &C,
                          Cond Around, const Context &Ctx);
/// Likewise for the object that the C in \p Path stands for.
Status emitAssignments(Pass &P, std::string Path, const Type *Ty,
                       const Slot &Init, const Context &Ctx);
/// Likewise for a static object, so that they run once, before it is used.
Status emitInitOnce(Pass &P, const InitDeclarator &D, const Copy &C,
                    const Context &Ctx);
/// Has the statements that \p Body writes run once: at start-up, or in a block
/// when they are first reached.
Status emitOnce(Pass &P, DeclarationWriter &After, StartupCode::Phase When,
                const Context &Ctx, Splitter::Rule Body);

} // namespace reconfigure::rewriting

#endif
