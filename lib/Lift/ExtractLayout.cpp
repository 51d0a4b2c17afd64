//===- ExtractLayout.cpp - Which layouts the program can see --------------===//
//
// A record with optional members can become one record with all of them, unless
// the program looks at its bytes, or uses its size or an offset as a number.
//
//     p = malloc(n * sizeof *p);        the same for any layout
//     write(fd, p, sizeof *p);          seen
//
//===----------------------------------------------------------------------===//

#include "Extractor.h"

using namespace clang;

namespace reconfigure {

void Extractor::see(QualType T, Position At) {
  if (const TagDecl *D = T->getBaseElementTypeUnsafe()->getAsRecordDecl())
    Out.Sees.emplace_back(tag(D), token(At));
}

void Extractor::excuseSizes(const Expr *E) {
  Excused.insert(E);
  if (isa<CallExpr, StmtExpr, ArraySubscriptExpr>(E))
    return;
  for (const Stmt *Child : E->children())
    if (const auto *Operand = dyn_cast_or_null<Expr>(Child))
      excuseSizes(Operand);
}

/// What \p E points to, before any conversion; null if that is not known.
static QualType pointee(const Expr *E) {
  QualType T = E->IgnoreParenCasts()->getType();
  if (T->isArrayType())
    return QualType(T->getBaseElementTypeUnsafe(), 0);
  return T->isPointerType() && !T->isVoidPointerType()
             ? QualType(T->getPointeeType()->getBaseElementTypeUnsafe(), 0)
             : QualType();
}

void Extractor::noteConversion(const Expr *E) {
  if (!isa<CastExpr>(E) || !E->getType()->isVoidPointerType() ||
      Excused.contains(E))
    return;
  if (QualType From = pointee(E); !From.isNull() && From->isRecordType())
    Out.Hides.emplace_back(tag(From->getAsTagDecl()), token(begin(E)));
}

static bool isOneOf(llvm::StringRef Name,
                    std::initializer_list<llvm::StringRef> Parts) {
  return llvm::any_of(Parts, [&](llvm::StringRef Part) {
    return Name.contains_insensitive(Part);
  });
}

void Extractor::noteCall(const CallExpr *E) {
  const auto *Callee = dyn_cast_or_null<NamedDecl>(E->getCalleeDecl());
  llvm::StringRef Name =
      Callee && Callee->getIdentifier() ? Callee->getName() : "";
  bool Copies =
      isOneOf(Name, {"memcpy", "memmove", "mempcpy", "memcmp", "bcopy"});
  bool Allocates =
      isOneOf(Name, {"alloc", "free", "memdup", "memalign", "memset", "bzero",
                     "memzero", "qsort", "bsearch", "kmem_cache_create"});
  if (Copies && E->getNumArgs() >= 2) {
    QualType To = pointee(E->getArg(0)), From = pointee(E->getArg(1));
    if (!To.isNull() && !From.isNull() &&
        !AST.hasSameUnqualifiedType(To, From)) {
      see(To, begin(E));
      see(From, begin(E));
    }
  }
  bool Transfers = Name == "ioctl" || Name == "syscall" || Name == "fcntl" ||
                   Name == "read" || Name == "write" || Name == "fread" ||
                   Name == "fwrite" || Name.starts_with("send") ||
                   Name.starts_with("recv");
  const FunctionDecl *Function = E->getDirectCallee();
  for (auto [Index, Argument] : llvm::enumerate(E->arguments())) {
    bool Variadic =
        Function && Function->isVariadic() && Index >= Function->getNumParams();
    if (Copies || Allocates)
      excuseSizes(Argument);
    else if (Transfers && !pointee(Argument).isNull() &&
             (Variadic || Argument->getType()->isVoidPointerType()))
      see(pointee(Argument), begin(Argument));
  }
}

/// Whether \p E is offsetof, built in or by its classic definition.
static bool isOffset(const Expr *E) {
  E = E->IgnoreParenCasts();
  const auto *Address = dyn_cast<UnaryOperator>(E);
  const auto *Member =
      Address && Address->getOpcode() == UO_AddrOf
          ? dyn_cast<MemberExpr>(Address->getSubExpr()->IgnoreParens())
          : nullptr;
  while (Member && !Member->isArrow())
    Member = dyn_cast<MemberExpr>(Member->getBase()->IgnoreParens());
  return isa<OffsetOfExpr>(E) ||
         (Member && isa<IntegerLiteral>(Member->getBase()->IgnoreParenCasts()));
}

void Extractor::noteLayout(const Expr *E) {
  if (Excused.contains(E))
    return;
  if (const auto *Binary = dyn_cast<BinaryOperator>(E)) {
    const auto *Left = dyn_cast<UnaryExprOrTypeTraitExpr>(
        Binary->getLHS()->IgnoreParenCasts());
    const auto *Right = dyn_cast<UnaryExprOrTypeTraitExpr>(
        Binary->getRHS()->IgnoreParenCasts());
    // The length of an array.
    if (Binary->getOpcode() == BO_Div && Left && Right &&
        AST.hasSameUnqualifiedType(
            AST.getBaseElementType(Left->getTypeOfArgument()),
            AST.getBaseElementType(Right->getTypeOfArgument())))
      excuseSizes(Binary);
  } else if (const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(E)) {
    see(Size->getTypeOfArgument(), begin(E));
  } else if (const auto *Offset = dyn_cast<OffsetOfExpr>(E)) {
    see(Offset->getTypeSourceInfo()->getType(), begin(E));
  } else if (const auto *Cast = dyn_cast<CStyleCastExpr>(E)) {
    const Expr *Operand = Cast->getSubExpr()->IgnoreParenCasts();
    // From a member to the record around it, as container_of goes.
    if (const auto *Back = dyn_cast<BinaryOperator>(Operand);
        Back && Back->getOpcode() == BO_Sub && isOffset(Back->getRHS()))
      return excuseSizes(Cast);
    QualType From = pointee(Operand), To = E->getType()->getPointeeType();
    if (isOffset(Operand) && !isa<OffsetOfExpr>(Operand)) {
      const auto *Member = cast<MemberExpr>(
          cast<UnaryOperator>(Operand)->getSubExpr()->IgnoreParens());
      while (!Member->isArrow())
        Member = cast<MemberExpr>(Member->getBase()->IgnoreParens());
      see(Member->getBase()->getType()->getPointeeType(), begin(E));
    } else if (!From.isNull() && !To.isNull() && !To->isVoidType() &&
               !AST.hasSameUnqualifiedType(From, AST.getBaseElementType(To))) {
      see(From, begin(E));
      see(To, begin(E));
    }
  }
}

} // namespace reconfigure
