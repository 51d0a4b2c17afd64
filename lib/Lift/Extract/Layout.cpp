//===- Layout.cpp - Which layouts the program can see ---------------------===//
//
// A record with optional members can become one record with all of them, unless
// the program looks at its bytes, or uses its size or an offset as a number.
//
//     p = malloc(n * sizeof *p);        the same for any layout
//     write(fd, p, sizeof *p);          seen
//
//===----------------------------------------------------------------------===//

#include "Extractor.h"
#include "clang/AST/Attr.h"

using namespace clang;

namespace reconfigure {

void Extractor::see(QualType T, Position At) {
  if (const TagDecl *D = T->getBaseElementTypeUnsafe()->getAsRecordDecl())
    Out.Sees.emplace_back(tag(D), token(At));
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

/// With \p Of, only the sizes of that type are excused, and no offset.
void Extractor::excuseSizes(const Expr *E, QualType Of) {
  const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(E);
  if (!Of.isNull() &&
      (isOffset(E) ||
       (Size && !AST.hasSameUnqualifiedType(
                    AST.getBaseElementType(Size->getTypeOfArgument()), Of))))
    return;
  Excused.insert(E);
  const auto *Binary = dyn_cast<BinaryOperator>(E);
  if (isa<CallExpr, StmtExpr, ArraySubscriptExpr>(E) ||
      (Binary && Binary->isAssignmentOp()))
    return;
  for (const Stmt *Child : E->children())
    if (const auto *Operand = dyn_cast_or_null<Expr>(Child))
      excuseSizes(Operand, Of);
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

static bool isOneOf(llvm::StringRef Name,
                    std::initializer_list<llvm::StringRef> Parts) {
  return llvm::any_of(Parts, [&](llvm::StringRef Part) {
    return Name.contains_insensitive(Part);
  });
}

/// The member whose address \p E is, whatever it is cast to.
static const MemberExpr *addressedMember(const Expr *E) {
  E = E->IgnoreParenCasts();
  const auto *Address = dyn_cast<UnaryOperator>(E);
  if (Address && Address->getOpcode() == UO_AddrOf)
    return dyn_cast<MemberExpr>(Address->getSubExpr()->IgnoreParens());
  return E->getType()->isArrayType() ? dyn_cast<MemberExpr>(E) : nullptr;
}

/// The outermost record that \p Member is reached in.
static QualType wholeOf(const MemberExpr *Member) {
  while (const auto *Outer =
             Member->isArrow()
                 ? nullptr
                 : dyn_cast<MemberExpr>(Member->getBase()->IgnoreParens()))
    Member = Outer;
  QualType Base = Member->getBase()->getType();
  return Member->isArrow() ? Base->getPointeeType() : Base;
}

/// A record without pointers may describe a packet, a file or a device.
static bool isPlainRecord(QualType T) {
  const RecordDecl *D =
      T.isNull() ? nullptr : T->getBaseElementTypeUnsafe()->getAsRecordDecl();
  return D && llvm::all_of(D->fields(), [](const FieldDecl *Member) {
           const clang::Type *Own =
               Member->getType()->getBaseElementTypeUnsafe();
           return Own->isRecordType() ? isPlainRecord(Member->getType())
                                      : !Own->isPointerType();
         });
}

/// Whether \p St has the size of \p Of in it, or an offset into it.
static bool measures(ASTContext &AST, const Stmt *St, QualType Of) {
  const auto *Size = dyn_cast<UnaryExprOrTypeTraitExpr>(St);
  const auto *Offset = dyn_cast<OffsetOfExpr>(St);
  if (Size || Offset)
    return AST.hasSameUnqualifiedType(
        AST.getBaseElementType(Size ? Size->getTypeOfArgument()
                                    : Offset->getTypeSourceInfo()->getType()),
        Of);
  return llvm::any_of(St->children(), [&](const Stmt *Child) {
    return Child && measures(AST, Child, Of);
  });
}

void Extractor::noteConversion(const Expr *E) {
  const auto *Cast = dyn_cast<CastExpr>(E);
  if (!Cast || Cast->getCastKind() != CK_BitCast ||
      !E->getType()->isPointerType() || Excused.contains(E))
    return;
  QualType From = pointee(E), To = E->getType()->getPointeeType();
  if (To->isVoidType() && !From.isNull() && From->isRecordType()) {
    Out.Hides.emplace_back(tag(From->getAsTagDecl()), token(begin(E)));
    if (isPlainRecord(From))
      see(From, begin(E));
  }
  // Memory that was allocated by the record's size suits any layout.
  if (!From.isNull() || !Cast->getSubExpr()->getType()->isVoidPointerType() ||
      !To->isRecordType() || measures(AST, E, To) ||
      E->IgnoreParenCasts()->isNullPointerConstant(
          AST, Expr::NPC_NeverValueDependent))
    return;
  Out.Hides.emplace_back(tag(To->getAsTagDecl()), token(begin(E)));
  if (isPlainRecord(To))
    see(To, begin(E));
}

/// Clearing or copying suits any layout if it is done to whole records, by
/// their size.
void Extractor::noteBytes(const CallExpr *E, unsigned Pointers) {
  for (unsigned I = 0; I < Pointers && I < E->getNumArgs(); ++I) {
    QualType Own = pointee(E->getArg(I));
    QualType Other =
        Pointers > 1 && E->getNumArgs() > 1 ? pointee(E->getArg(1 - I)) : Own;
    if (Own.isNull())
      continue;
    if (!measures(AST, E, Own) ||
        (Other.isNull() ? isPlainRecord(Own)
                        : !AST.hasSameUnqualifiedType(Own, Other)))
      see(Own, begin(E));
    const MemberExpr *Member = addressedMember(E->getArg(I));
    if (Expr::EvalResult Size;
        Member && !Member->getType()->isIncompleteType() &&
        E->getArg(E->getNumArgs() - 1)->EvaluateAsInt(Size, AST) &&
        Size.Val.getInt() >
            AST.getTypeSizeInChars(Member->getType()).getQuantity())
      see(wholeOf(Member), begin(E));
  }
}

void Extractor::noteCall(const CallExpr *E) {
  const auto *Callee = dyn_cast_or_null<NamedDecl>(E->getCalleeDecl());
  llvm::StringRef Name =
      Callee && Callee->getIdentifier() ? Callee->getName() : "";
  // Comparing bytes takes in the members that a variant lacks.
  bool Compares = isOneOf(Name, {"memcmp", "bcmp"});
  bool Copies =
      Compares || isOneOf(Name, {"memcpy", "memmove", "mempcpy", "bcopy"});
  bool Clears = isOneOf(Name, {"memset", "bzero", "memzero"});
  bool Allocates = isOneOf(Name, {"alloc", "free", "memdup", "memalign",
                                  "qsort", "bsearch", "kmem_cache_create"});
  QualType To = (Copies || Clears) && E->getNumArgs() ? pointee(E->getArg(0))
                                                      : QualType();
  QualType From =
      Copies && E->getNumArgs() > 1 ? pointee(E->getArg(1)) : QualType();
  if (Copies || Clears)
    noteBytes(E, 1 + Copies);
  for (QualType Each : {To, From})
    if (Compares && !Each.isNull())
      see(Each, begin(E));
  bool Transfers = Name == "ioctl" || Name == "syscall" || Name == "fcntl" ||
                   Name == "read" || Name == "write" || Name == "fread" ||
                   Name == "fwrite" || Name.starts_with("send") ||
                   Name.starts_with("recv");
  const FunctionDecl *Function = E->getDirectCallee();
  for (auto [Index, Argument] : llvm::enumerate(E->arguments())) {
    bool Variadic =
        Function && Function->isVariadic() && Index >= Function->getNumParams();
    if ((Copies && !Compares) || Clears || Allocates)
      excuseSizes(Argument, To.isNull() ? From : To);
    else if (Transfers && !pointee(Argument).isNull() &&
             (Variadic || Argument->getType()->isVoidPointerType()))
      see(pointee(Argument), begin(Argument));
  }
}

/// An attribute's argument has no nodes, so the records in it keep their
/// layouts.
void Extractor::noteAlignment(const Decl *D, Position At) {
  for (const auto *Each : D->specific_attrs<AlignedAttr>()) {
    if (!Each->isAlignmentExpr() && Each->getAlignmentType())
      see(Each->getAlignmentType()->getType(), At);
    llvm::SmallVector<const Stmt *> Open{
        Each->isAlignmentExpr() ? Each->getAlignmentExpr() : nullptr};
    while (!Open.empty()) {
      const Stmt *St = Open.pop_back_val();
      if (const auto *Size = dyn_cast_or_null<UnaryExprOrTypeTraitExpr>(St))
        see(Size->getTypeOfArgument(), At);
      if (const auto *Member = dyn_cast_or_null<MemberExpr>(St))
        see(wholeOf(Member), At);
      if (St)
        llvm::append_range(Open, St->children());
    }
  }
}

/// The distance of a member from another, or from its record, is an offset.
void Extractor::noteDistance(const BinaryOperator *E) {
  const MemberExpr *Left = addressedMember(E->getLHS()),
                   *Right = addressedMember(E->getRHS());
  if (!Left && !Right)
    return;
  QualType From = Left ? wholeOf(Left) : pointee(E->getLHS()),
           To = Right ? wholeOf(Right) : pointee(E->getRHS());
  if (!From.isNull() && !To.isNull() && AST.hasSameUnqualifiedType(From, To) &&
      !(Left && Right && Left->getMemberDecl() == Right->getMemberDecl()))
    see(From, begin(E));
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
    if (Binary->getOpcode() == BO_Sub)
      noteDistance(Binary);
  } else if (const auto *Atomic = dyn_cast<AtomicExpr>(E)) {
    see(Atomic->getValueType(), begin(E));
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
