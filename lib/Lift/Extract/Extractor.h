//===- Extractor.h - From Clang's AST to plain nodes ------------*- C++ -*-===//
//
// The only part of Lift that sees Clang's AST. A construct that it knows
// nothing special about still comes out right: as its tokens, with a slot for
// each expression among them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_EXTRACT_EXTRACTOR_H
#define RECONFIGURE_LIB_LIFT_EXTRACT_EXTRACTOR_H

#include "Parse.h"
#include "clang/AST/ASTContext.h"
#include "clang/AST/Expr.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure {

/// An error that Clang gave.
struct CompileError {
  enum Kind : uint8_t {
    Syntax,     ///< Nothing after it can be trusted.
    Undeclared, ///< It depends on one name.
    Duplicate,  ///< Of a case or a default, with the other as its note.
    Typing,     ///< It depends on types, and on no value.
    Semantic,
  };
  Kind What;
  Position At;
  uint32_t Message;
  /// How many errors Clang gave before it.
  size_t Order;
  llvm::SmallVector<Position, 1> Notes;
  /// Those that its message names.
  llvm::SmallVector<clang::QualType, 2> Types;
};

/// Finds the token that a location of the parsed text is in.
class Locator {
public:
  explicit Locator(const Projection &Source);
  void start(clang::SourceLocation Text) { Base = Text.getRawEncoding(); }
  uint32_t offset(clang::SourceLocation Loc) const {
    return Loc.getRawEncoding() - Base;
  }
  Position operator()(clang::SourceLocation Loc) const {
    uint32_t Offset = offset(Loc);
    return Loc.isFileID() && Loc.isValid() && Offset / 2 < Cells.size()
               ? Cells[Offset / 2]
               : Nowhere;
  }

private:
  uint32_t Base = 0;
  /// By half the offset: tokens are at least two bytes apart.
  std::vector<Position> Cells;
};

/// With -fms-extensions, the record of an anonymous member can have a name.
inline bool isAnonymous(const clang::FieldDecl *Member) {
  return Member->isImplicit() && !Member->getIdentifier() &&
         Member->getType()->isRecordType();
}

class Extractor {
public:
  Extractor(clang::ASTContext &AST, Runs &R, TypeTable &Types, Parse &Out,
            const Locator &Locate, std::vector<CompileError> Errors,
            llvm::ArrayRef<clang::TagDecl *> Definitions, bool Coarse);
  /// \p Top are the declarations at file scope, in order.
  void unit(llvm::ArrayRef<clang::Decl *> Top);

private:
  using Items = llvm::SmallVector<Parsed *, 1>;
  using Decls = llvm::ArrayRef<clang::Decl *>;

  // Extractor.cpp: tokens and nodes.
  Word text(Position At) const {
    return At < Size ? S.Tokens[token(At)].Text : word::None;
  }
  TokenId token(Position At) const { return Out.Source.Tokens[At]; }
  llvm::StringRef spelling(Position At) const { return (*S.Words)[text(At)]; }
  /// The position after the bracket that closes the one at \p Open.
  Position after(Position Open) const {
    return std::min(Partners[Open], Size - 1) + 1;
  }
  /// The next position, or the one after a bracket's partner.
  Position skip(Position At) const {
    return Partners[At] != Nowhere && Partners[At] > At ? after(At) : At + 1;
  }
  /// The first \p W from \p From on, outside brackets; or \p End.
  Position find(Word W, Position From, Position End) const;
  bool isAttribute(Position At) const;
  bool isUniform(Position Begin, Position End) const {
    return R.end(token(Begin)) > token(End - 1);
  }
  void findRoles();
  Parsed *make(NodeKind Kind, Position Begin, Position End,
               Word Operator = word::None);
  Parsed::Child &add(Parsed &Parent, Parsed *Child, Use How = Use::None);
  void addList(Parsed &Parent, ListKind Kind, Items Nodes, Position Begin,
               Position End);
  Parsed *wrap(NodeKind Kind, Parsed *Child);
  /// Orders the children, and adds the tag definitions among the own tokens.
  Parsed *finish(Parsed *N);

  // Types.cpp
  clang::QualType typeOf(const clang::TagDecl *D) const;
  unsigned widthOf(const clang::FieldDecl *D) const;
  const Tag *tag(const clang::TagDecl *D);
  const Type *type(clang::QualType T, bool OpenLength = false);
  void describe(Type &New, clang::QualType T, bool OpenLength);
  const Fact *declaredFact(const clang::NamedDecl *D);
  void scanType(Parsed &Into, clang::TypeLoc Loc, bool Outermost = false);
  void scanParameters(Parsed &Into, clang::FunctionTypeLoc Loc, bool Defining);
  void declareTag(Parsed &Into, const clang::TagDecl *D, Position At);

  // Decls.cpp
  Parsed *declaration(Decls Group, Position Begin, Position End);
  Items declarators(Decls Group, Position Begin, Position End);
  Position declaratorStart(const clang::Decl *First, Position Begin,
                           Position End) const;
  Parsed *declarator(const clang::NamedDecl *D, Position Begin, Position End);
  Parsed *function(const clang::FunctionDecl *D, Decls Group, Position Begin);
  Parsed *definition(const clang::TagDecl *D);
  Items declarationList(Decls All, Position Begin, Position End,
                        bool FileScope);

  // Initializers.cpp
  Parsed *initializer(const clang::Expr *E, clang::QualType Target);
  Parsed *initializerList(const clang::InitListExpr *E, clang::QualType Target);
  Parsed *flatList(const clang::InitListExpr *E, clang::QualType Target);
  void flatten(Parsed &Into, const clang::InitListExpr *E);
  clang::QualType designate(Parsed &Into, const clang::DesignatedInitExpr *E,
                            clang::QualType Target);

  // Stmts.cpp
  Position begin(const clang::Stmt *St) const {
    return Locate(St->getBeginLoc());
  }
  Position end(const clang::Stmt *St) const;
  Parsed *statement(const clang::Stmt *St);
  Parsed *label(const clang::Stmt *St, bool WithStatement);
  Parsed *ifChain(const clang::IfStmt *St);
  void assembly(Parsed &Into, const clang::GCCAsmStmt *St);
  Items statements(const clang::CompoundStmt *Block);

  // Exprs.cpp
  Parsed::Child &addExpression(Parsed &Parent, const clang::Expr *E, Use How);
  Parsed *expression(const clang::Expr *E);
  void operands(Parsed &N, const clang::Expr *E);
  Parsed *binary(const clang::BinaryOperator *E);
  void call(Parsed &N, const clang::CallExpr *E);
  void size(Parsed &N, const clang::Expr *E);
  Parsed *strings(const clang::StringLiteral *E);
  void conclude(Parsed &N, const clang::Expr *E, uint32_t Flags = 0);
  void needPointee(Parsed &N, clang::QualType T);

  // Layout.cpp: which layouts the program can see.
  void see(clang::QualType T, Position At);
  void noteBytes(const clang::CallExpr *E, unsigned Pointers);
  void noteAlignment(const clang::Decl *D, Position At);
  void noteDistance(const clang::BinaryOperator *E);
  void noteLayout(const clang::Expr *E);
  void noteConversion(const clang::Expr *E);
  void noteCall(const clang::CallExpr *E);
  void excuseSizes(const clang::Expr *E, clang::QualType Of = {});

  // Errors.cpp
  llvm::ArrayRef<CompileError> errorsIn(Position Begin, Position End) const;
  bool errorsOnlyInBlocks(const clang::Stmt *St) const;
  bool isIntact(const clang::CompoundStmt *Block) const;
  bool isPoisoned(Position Begin, Position End) const;
  void addBroken(Items &Into, Position Begin, Position End, bool IsDeclaration,
                 bool FileScope);
  Parsed *broken(const CompileError &F, Position Begin, bool Whole);
  void keepContext(Parsed &N, const CompileError &F, Position Begin);

  clang::ASTContext &AST;
  Runs &R;
  const Stream &S;
  TypeTable &Types;
  Parse &Out;
  const Locator &Locate;
  Position Size;
  std::vector<Position> Partners;
  llvm::DenseMap<Position, const clang::TagDecl *> Definitions;
  llvm::DenseMap<void *, const Type *> KnownTypes;
  llvm::DenseMap<const clang::TagDecl *, const Tag *> KnownTags;
  /// Inside something that needs a constant, where values are worth finding.
  bool InConstant = false;
  bool InPrototype = false, InStatementValue = false;
  /// Uses of sizeof, and casts, that mean the same for a merged record.
  llvm::DenseSet<const clang::Expr *> Excused;

  std::vector<CompileError> Errors;
  bool Coarse;
  /// After an error: nothing more is trusted in this function, or at all.
  bool FunctionStopped = false, Stopped = false;
  /// Names that error recovery declared.
  llvm::DenseSet<Word> Poisoned;
};

} // namespace reconfigure

#endif
