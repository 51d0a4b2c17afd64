//===- Declarations.h - The rules for declarations --------------*- C++ -*-===//
//
//     number a, b = 1;    =>    number_1 a; number_2 a_1; number_1 b = 1; ...
//
// Each declarator is written once for each of its copies. What a copy is
// depends on the scope: see Globals.cpp, Locals.cpp and Records.cpp.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_DECLARATIONS_H
#define RECONFIGURE_LIB_REWRITE_RULES_DECLARATIONS_H

#include "Rules/Nodes.h"

namespace reconfigure::rewriting {

enum class DeclarationScope : uint8_t { File, Block, Record };

/// Writes a node of kind Declaration.
Status emitDeclaration(Pass &P, const Node &N, DeclarationScope Where,
                       const Context &Ctx);
/// Writes the first clause of a `for`. Returns whether it came out as one
/// declaration, which then still lacks its `;`.
Result<bool> emitLoopDeclaration(Pass &P, const Slot &List, const Context &Ctx);

/// What a declarator declares in the output.
struct DeclaredAs {
  llvm::StringRef Name, Label;
  /// It loses its `const`, so that statements can give it its value.
  bool Writable = false;
  /// If given, replaces an array's own length.
  llvm::StringRef Length;

  static DeclaredAs copy(const Copy &C, llvm::StringRef Length = "") {
    return {C.Name, C.Label, C.DynamicInit, Length};
  }
};
Status emitSpecifiers(Pass &P, const Slot &List, const Context &Ctx);
Status emitDeclarator(Pass &P, const Node &Head, DeclaredAs As,
                      const Context &Ctx);

/// One declaration of the source, which may become several. Neighbours that
/// come out with the same specifiers stay in one.
class DeclarationWriter {
public:
  DeclarationWriter(Pass &P, const Slot &List, DeclarationScope Where)
      : List(List), Where(Where), P(P) {}

  const Slot &List;
  const DeclarationScope Where;

  /// Writes all of it but the end of the last declaration.
  Status emit(const Context &Ctx);
  /// Writes the specifiers, or a comma if the open declaration has the same.
  /// \p Writable is the declarator of an object that must lose its `const`.
  Status beginDeclarator(const Context &Ctx, const Node *Writable = nullptr);
  /// Ends the open declaration, if there is one.
  void close(TokenId Semicolon = NoToken);
  /// Likewise, because a statement or a function comes next.
  void interrupt();

  /// The specifiers of the open declaration, if it can take more declarators.
  std::string openSpecifiers() const { return Now->Open.value_or(""); }
  /// Whether all so far is one declaration, and that is still open.
  bool isOneDeclaration() const {
    return Now->Count == 1 && Now->Open && !Now->Packed;
  }

private:
  struct State {
    std::optional<std::string> Open;
    /// The open declaration is inside a `#pragma pack`.
    bool Packed = false;
    unsigned Count = 0;
  };
  Status emitItem(const Node &N, const Context &Ctx);
  Status emitLoneSpecifiers(const Node &N, const Context &Ctx);
  Result<unsigned> packing(Cond When);

  Pass &P;
  Tracked<State> Now;
  /// The comma before the current declarator.
  TokenId Comma = NoToken;
};

/// A declarator, with its initializer if it has one.
struct InitDeclarator {
  DeclarationWriter &In;
  const Node &Head;
  const Slot *Init = nullptr;
  /// The `=`.
  TokenId Assign = NoToken;

  TokenId name() const { return Head.token(Role::Declared); }
  /// It is an array whose length comes from its initializer.
  bool leavesLengthOpen() const { return Head.Operator == word::LSquare; }
};

// Globals.cpp
/// A name that has file scope or linkage.
void emitGlobal(Pass &P, const InitDeclarator &D, const Context &Ctx);

// Locals.cpp
Status emitLocal(Pass &P, const InitDeclarator &D, const Context &Ctx);

// Arrays.cpp
/// Declares the BackingArrays of \p C, and has the right one chosen.
Status emitBackedArray(Pass &P, const InitDeclarator &D, Copy &C,
                       const Context &Ctx);
/// C that computes the length of an array at run time.
std::string runTimeLength(Pass &P, const InitDeclarator &D, const Context &Ctx);
/// The length to write for an array that loses the initializer which gave it.
/// Empty for any other declarator.
Result<std::string> explicitLength(Pass &P, const InitDeclarator &D,
                                   const Value &Length, Cond When);

} // namespace reconfigure::rewriting

#endif
