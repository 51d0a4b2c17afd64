//===- Records.h - The rules for structs, unions and enums ------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_RECORDS_H
#define RECONFIGURE_LIB_REWRITE_RULES_RECORDS_H

#include "Rules/Declarations.h"

namespace reconfigure::rewriting {

// Tags.cpp
/// Writes the tag at \p At, which is a token of \p N, as that of the right
/// copy.
Status emitTagName(Pass &P, const Node &N, TokenId At, Cond When);
/// Writes a node of kind Record or Enum.
Status emitTagDefinition(Pass &P, const Node &N, const Context &Ctx);
/// Writes its keyword, attributes and name.
Status emitTagHead(Pass &P, const Node &N, const TagCopy &As,
                   const Context &Ctx);

// Records.cpp
/// Writes \p As, at \p N, with the members of all the definitions in the
/// context. If they cannot be one record, it asks for a split, and may add more
/// that will be needed to \p Splits.
Status emitRecord(Pass &P, const Node &N, const Tag *Of, TagCopy &As,
                  const Context &Ctx, std::vector<Cond> &Splits);
/// These three are for a context that has a Record.
Status emitMember(const InitDeclarator &D, const Context &Ctx);
Status emitAnonymousMember(DeclarationWriter &In, const Node &Specifiers,
                           const Context &Ctx);
/// The member in `counted_by(n)` and its kin.
Status emitSiblingMember(Pass &P, TokenId At, const Context &Ctx);

// Enums.cpp
Status emitEnum(Pass &P, const Node &N, const Type *Ty, const TagCopy &As,
                const Context &Ctx);

} // namespace reconfigure::rewriting

#endif
