//===- Attributes.h - The rules for attributes ------------------*- C++ -*-===//
//
//     IF_A(__attribute__((noreturn))) void f(void);    =>    void f(void);
//     IF_A(__attribute__((packed)))                    =>    a copy for each
//
// A semantic attribute changes what the program does, so a declaration has a
// copy for each set of them. A hint only promises or advises, and is dropped
// where it may not hold.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_ATTRIBUTES_H
#define RECONFIGURE_LIB_REWRITE_RULES_ATTRIBUTES_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

/// One entry of `__attribute__((...))` or `[[...]]`.
struct Attribute {
  /// Without its namespace, or underscores around it.
  llvm::StringRef Name;
  /// Its first argument, if that starts with a literal. Strings are joined, and
  /// have no quotes.
  std::string Argument;
};

/// The semantic attributes of a declaration, with its `asm` label and
/// `alignas`.
struct SemanticAttributes {
  /// Equal for two declarations if those are.
  std::string Text;
  llvm::SmallVector<Attribute, 1> List;
  /// The first is not written as `__attribute__`.
  bool OtherSyntax = false;
  /// A hint that was taken out had `visibility("default")`. Under
  /// -fvisibility=hidden, a shared library needs that back.
  bool LostExport = false;

  const Attribute *find(llvm::StringRef Name) const;
};

/// Those in the text of a declaration, apart from any braces in it.
SemanticAttributes readAttributes(const Stream &S,
                                  llvm::ArrayRef<Fragment> Text);

inline constexpr llvm::StringLiteral ExportAttribute =
    " __attribute__((__visibility__(\"default\"))) ";

enum class Hints : bool { Keep, Drop };
/// Reads those written since \p From, and takes out the hints that must go.
/// \p Typedefs is what Context::AttributedTypedefs collected meanwhile.
SemanticAttributes settleAttributes(Pass &P, Emitter::Position From, Hints What,
                                    llvm::StringRef Typedefs = "");
/// Remembers that \p C is declared with them in \p When.
void noteAttributes(Pass &P, Copy &C, const SemanticAttributes &Own, Cond When);
/// Adds a caveat if they make the name \p At run before the configuration is
/// chosen.
void warnOfAttributes(Pass &P, const SemanticAttributes &Own, TokenId At);

/// What an attribute's first argument names.
enum class AttributeArgument : uint8_t { Other, Member, Symbol, WeakSymbol };
/// For the token that is part \p Index of \p N.
AttributeArgument argumentKind(const Stream &S, const Node &N, size_t Index);
/// Writes such a string; that of `alias("name")` with the name of the right
/// copy.
Status emitAttributeString(Pass &P, const Node &N, size_t Index, Cond When);

Status emitAttributedStatement(Pass &P, const Node &N, const Context &Ctx);
/// Clang refuses a `fallthrough` that does not come right before a case.
void dropStrayFallthroughs(Pass &P, Emitter::Position From, const Context &Ctx);

/// Gives up the configurations that call an intrinsic which the flags do not
/// enable. That stops the compiler only when it makes code, and would do so for
/// the whole output.
void giveUpMissingIntrinsics(const UnitIndex &Index, Domain &Configs);

} // namespace reconfigure::rewriting

#endif
