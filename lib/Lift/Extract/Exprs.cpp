//===- Exprs.cpp - Expressions --------------------------------------------===//

#include "Extractor.h"
#include "reconfigure/Regions/Operators.h"
#include "clang/AST/ExprCXX.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/Builtins.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace reconfigure {

/// \p E without what Clang put around it.
static const Expr *written(const Expr *E) {
  for (const Expr *Before = nullptr; E != Before;) {
    Before = E;
    E = E->IgnoreImplicit();
    if (const auto *Opaque = dyn_cast<OpaqueValueExpr>(E);
        Opaque && Opaque->getSourceExpr())
      E = Opaque->getSourceExpr();
    else if (const auto *Pseudo = dyn_cast<PseudoObjectExpr>(E))
      E = Pseudo->getSyntacticForm();
    // An argument for a transparent union is wrapped in a compound literal.
    else if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E);
             Literal && Literal->getLParenLoc().isInvalid())
      E = cast<InitListExpr>(Literal->getInitializer())->getInit(0);
  }
  return E;
}

Parsed::Child &Extractor::addExpression(Parsed &Parent, const Expr *E,
                                        Use How) {
  bool NeedsValue =
      How == Use::Constant || How == Use::Bound || How == Use::Length;
  llvm::SaveAndRestore Constant(InConstant, How != Use::Unevaluated &&
                                                (InConstant || NeedsValue));
  Parsed::Child &Child = add(Parent, expression(E), How);
  const Type *Own = Child.Nodes[0]->Result->Ty;
  if (E->isPRValue() && !E->getType().isNull())
    Child.Converted = type(E->getType())->Decayed;
  // Whether an integer is a null pointer constant depends on its value.
  if (How == Use::Value && Own->isInteger() && E->getType()->isPointerType())
    Child.Needs = Demand::Class;
  if (Own->Is == Type::OpenArray && E->getType()->isArrayType() &&
      How != Use::Inherit && How != Use::Discard &&
      Parent.Kind != NodeKind::Size && Parent.Kind != NodeKind::Single)
    Child.Needs = Demand::Exact;
  return Child;
}

void Extractor::needPointee(Parsed &N, QualType T) {
  if (T->isPointerType() &&
      T->getPointeeType()->getBaseElementTypeUnsafe()->isRecordType())
    N.Measured.push_back(type(T->getPointeeType()));
}

/// How far from a constant a node is, given its children.
static uint32_t dependence(llvm::ArrayRef<Parsed::Child> Children) {
  uint32_t Flags = 0;
  for (const Parsed::Child &Child : Children)
    for (const Parsed *Each : Child.Nodes) {
      const Fact *F = Each->Result;
      if (!F || Child.How == Use::Unevaluated)
        continue;
      bool Reads = F->Is == Fact::Object && !F->Ty->isArray() &&
                   !F->Ty->Const && Child.How != Use::Place &&
                   Child.How != Use::Inherit;
      Flags |= Reads ? uint32_t(Fact::RunTime)
                     : F->Flags & (Fact::Address | Fact::RunTime);
    }
  return Flags;
}

void Extractor::conclude(Parsed &N, const Expr *E, uint32_t Flags) {
  // What is not selected does not run.
  const auto *Chosen = dyn_cast<ChooseExpr>(E);
  const auto *Generic = dyn_cast<GenericSelectionExpr>(E);
  llvm::ArrayRef<Parsed::Child> Evaluated = N.Children;
  if (const Expr *Only = Chosen    ? Chosen->getChosenSubExpr()
                         : Generic ? Generic->getResultExpr()
                                   : nullptr)
    Evaluated =
        Evaluated
            .drop_until([&](auto &Child) { return Child.Begin == begin(Only); })
            .take_front();
  Flags |= dependence(Evaluated);
  if (Flags & Fact::RunTime)
    Flags &= ~Fact::Address;
  const Fact *Inner =
      N.Kind == NodeKind::Paren ? N.Children[0].Nodes[0]->Result : nullptr;
  bool Open = Inner ? Inner->Ty->Is == Type::OpenArray
                    : isa<DeclRefExpr, StringLiteral, CompoundLiteralExpr>(E);
  Fact Result{type(E->getType(), Open),
              E->isGLValue() ? Fact::Object : Fact::Value, Flags};
  if (const FieldDecl *Member = E->getSourceBitField())
    Result.Width = widthOf(Member) + 1;
  N.Result = Inner ? Inner : Types.fact(Result);
  if (N.Result->Ty->held())
    N.Measured.push_back(N.Result->Ty);

  if (const auto *Array =
          Open ? AST.getAsConstantArrayType(E->getType()) : nullptr) {
    N.Constant = Array->getZExtSize();
  } else if (!N.Constant &&
             (InConstant || N.Kind == NodeKind::Literal ||
              isa<TypeTraitExpr>(E)) &&
             E->getType()->isIntegerType()) {
    if (Expr::EvalResult Folded; E->EvaluateAsInt(Folded, AST) &&
                                 Folded.Val.getInt().getBitWidth() <= 64)
      N.Constant = Folded.Val.getInt().extend(64).getSExtValue();
  }
}

Parsed *Extractor::strings(const StringLiteral *E) {
  Position Begin = begin(E), End = Locate(E->getEndLoc()) + 1;
  Parsed *N = make(NodeKind::Literal, Begin, End);
  uint64_t Length = 0;
  for (Position At = Begin; At < End && End - Begin > 1; ++At)
    Length += stringLength(spelling(At));
  if (End - Begin > 1 && E->isOrdinary() && Length == E->getLength() &&
      !isUniform(Begin, End)) {
    Items Pieces;
    for (Position At = Begin; At < End; ++At)
      Pieces.push_back(make(NodeKind::Piece, At, At + 1));
    N->Kind = NodeKind::Strings;
    addList(*N, ListKind::Pieces, std::move(Pieces), Begin, End);
  }
  conclude(*N, E, Fact::Address);
  // Clang gives a literal the length of the array that it initializes.
  N->Constant = E->getLength() + 1;
  if (const ArrayType *Array = AST.getAsArrayType(E->getType());
      Array && E->isOrdinary())
    N->Result =
        Types.fact({type(AST.getStringLiteralArrayType(AST.CharTy, 1), true),
                    Fact::Object, Fact::Address});
  return N;
}

Parsed *Extractor::binary(const BinaryOperator *E) {
  auto Operator = [&](const BinaryOperator *B) {
    return Locate(B->getOperatorLoc());
  };
  unsigned Level = binaryPrecedence(text(Operator(E)));
  llvm::SmallVector<const BinaryOperator *> Steps{E};
  while (const auto *Left =
             dyn_cast<BinaryOperator>(written(Steps.back()->getLHS()))) {
    if (!Level || binaryPrecedence(text(Operator(Left))) != Level)
      break;
    Steps.push_back(Left);
  }
  Position Begin = begin(Steps.back()), End = Locate(E->getEndLoc()) + 1;
  Use How = E->isLogicalOp() ? Use::Truth : Use::Value;
  auto Conclude = [&](Parsed &N, const BinaryOperator *Step, uint32_t Flags) {
    // Dividing by zero is no constant.
    if (N.Children.back().Nodes[0]->Result->Ty->isInteger() &&
        (Step->getOpcode() == BO_Div || Step->getOpcode() == BO_Rem))
      N.Children.back().Needs = Demand::Class;
    if (Step->isAdditiveOp() || Step->isCompoundAssignmentOp())
      for (const Expr *Side : {Step->getLHS(), Step->getRHS()})
        needPointee(N, Side->getType());
    conclude(N, Step,
             Flags | (Step->isAssignmentOp() ? uint32_t(Fact::RunTime) : 0));
  };

  if (!Level || isUniform(Begin, End)) {
    Parsed *N = make(Level ? NodeKind::Binary : NodeKind::Expression, Begin,
                     End, text(Operator(E)));
    addExpression(*N, E->getLHS(),
                  !Level           ? Use::Place
                  : E->isCommaOp() ? Use::Discard
                                   : How);
    addExpression(*N, E->getRHS(), E->isCommaOp() ? Use::Place : How);
    Conclude(*N, E, 0);
    return N;
  }

  for (const BinaryOperator *Step : Steps)
    noteLayout(Step);
  if (E->isCommaOp())
    How = Use::Place;
  auto Operand = [&](const Expr *Side) {
    Parsed *N = make(NodeKind::Operand, 0, 0);
    const Parsed::Child &Child = addExpression(*N, Side, How);
    N->Begin = Child.Begin;
    N->End = Child.End;
    return N;
  };
  // What the first operand is converted to depends on the second.
  Items Operands{Operand(Steps.back()->getLHS())};
  Parsed::Child &First = Operands[0]->Children[0];
  Operands[0]->Result = First.Nodes[0]->Result;
  First.Converted = First.Nodes[0]->Result->Width
                        ? nullptr
                        : First.Nodes[0]->Result->Ty->Promoted;
  First.Needs = Demand::None;
  for (const BinaryOperator *Step : llvm::reverse(Steps)) {
    const Fact *Before = Operands.back()->Result;
    bool Reads = Before->Is == Fact::Object && !Before->Ty->isArray() &&
                 !Before->Ty->Const;
    Operands.push_back(
        make(NodeKind::Separator, Operator(Step), Operator(Step) + 1));
    Conclude(*Operands.emplace_back(Operand(Step->getRHS())), Step,
             Reads ? uint32_t(Fact::RunTime)
                   : Before->Flags & (Fact::Address | Fact::RunTime));
  }
  Parsed *N = make(NodeKind::Chain, Begin, End, Level);
  N->Result = Operands.back()->Result;
  addList(*N, ListKind::Operands, std::move(Operands), Begin, End);
  return N;
}

void Extractor::call(Parsed &N, const CallExpr *E) {
  N.Kind = NodeKind::Call;
  noteCall(E);
  Position Open = addExpression(N, E->getCallee(), Use::Place).End;
  unsigned Builtin = E->getBuiltinCallee();
  bool Special = Builtin && !AST.BuiltinInfo.isPredefinedLibFunction(Builtin) &&
                 !AST.BuiltinInfo.isLibFunction(Builtin);
  // Such a function's type says nothing about its arguments or its result.
  if (Builtin && AST.BuiltinInfo.hasCustomTypechecking(Builtin))
    N.Kind = NodeKind::Expression;
  unsigned Constants = 0;
  if (ASTContext::GetBuiltinTypeError Failure{}; Builtin)
    AST.GetBuiltinType(Builtin, Failure, &Constants);

  Items Arguments;
  for (const auto &[Index, Each] : llvm::enumerate(E->arguments())) {
    Use How =
        Index < 32 && (Constants >> Index & 1) ? Use::Constant : Use::Value;
    if (Builtin == clang::Builtin::BI__builtin_prefetch && Index)
      How = Use::Constant;
    bool Immediate = How == Use::Constant;
    bool Measured =
        !Index && (Builtin == clang::Builtin::BI__builtin_object_size ||
                   Builtin == clang::Builtin::BI__builtin_dynamic_object_size);
    if (Measured || (Special && !Each->isPRValue()))
      How = Use::Place;
    else if (Special && isa<StringLiteral>(Each->IgnoreParenImpCasts()))
      How = Use::Constant;
    if (N.Kind == NodeKind::Expression) {
      addExpression(N, Each,
                    Each->isIntegerConstantExpr(AST) ? Use::Constant
                                                     : Use::Place);
      continue;
    }
    if (Index)
      Arguments.push_back(make(NodeKind::Separator, Arguments.back()->End,
                               Arguments.back()->End + 1));
    Parsed *Argument = Arguments.emplace_back(make(NodeKind::Argument, 0, 0));
    Parsed::Child &Child = addExpression(*Argument, Each, How);
    // Its value has to be in range.
    if (Immediate)
      Child.Needs = Demand::Exact;
    Argument->Begin = Child.Begin;
    Argument->End = Child.End;
  }
  if (N.Kind == NodeKind::Call)
    addList(N, ListKind::Arguments, std::move(Arguments), Open + 1, N.End - 1);
}

void Extractor::size(Parsed &N, const Expr *E) {
  N.Kind = NodeKind::Size;
  N.Operator = text(N.Begin);
  QualType Measured;
  if (const auto *Offset = dyn_cast<OffsetOfExpr>(E)) {
    scanType(N, Offset->getTypeSourceInfo()->getTypeLoc());
    QualType Owner = Measured = Offset->getTypeSourceInfo()->getType();
    for (unsigned I = 0; I < Offset->getNumComponents(); ++I) {
      const OffsetOfNode &Step = Offset->getComponent(I);
      if (Step.getKind() == OffsetOfNode::Array) {
        const Expr *Index = Offset->getIndexExpr(Step.getArrayExprIndex());
        addExpression(N, Index, Use::Value).Needs =
            Index->isIntegerConstantExpr(AST) ? Demand::Exact : Demand::None;
      } else if (Step.getKind() == OffsetOfNode::Field &&
                 !isAnonymous(Step.getField())) {
        Out.Roles[Locate(Step.getEndLoc())] = Role::Member;
        N.Owners.push_back(
            tag(Owner->getBaseElementTypeUnsafe()->getAsTagDecl()));
        Owner = Step.getField()->getType();
      }
    }
  } else {
    const auto *Trait = cast<UnaryExprOrTypeTraitExpr>(E);
    Measured = Trait->getTypeOfArgument();
    if (Trait->isArgumentType()) {
      scanType(N, Trait->getArgumentTypeInfo()->getTypeLoc());
    } else if (const Parsed::Child &Operand =
                   addExpression(N, Trait->getArgumentExpr(), Use::Unevaluated);
               Operand.Nodes[0]->Result->Ty->Is == Type::OpenArray &&
               N.Operator == word::Sizeof) {
      // The size of one element, to be multiplied by the length.
      Measured = AST.getAsArrayType(Measured)->getElementType();
      N.Constant = AST.getTypeSizeInChars(Measured).getQuantity();
    }
  }
  N.Measured.push_back(type(Measured));
  if (Expr::EvalResult Folded; !N.Constant && E->EvaluateAsInt(Folded, AST))
    N.Constant = Folded.Val.getInt().getExtValue();
  // Only what is measured counts, and only if its size varies at run time.
  bool RunTime = !N.Constant;
  N.Result = Types.fact(
      {type(E->getType()), Fact::Value, RunTime ? uint32_t(Fact::RunTime) : 0});
}

/// Sets the kind and the children of what is no call, size or binary operator.
void Extractor::operands(Parsed &N, const Expr *E) {
  auto Scan = [&](const TypeSourceInfo *Written) {
    if (Written)
      scanType(N, Written->getTypeLoc());
  };
  if (const auto *Paren = dyn_cast<ParenExpr>(E)) {
    N.Kind = NodeKind::Paren;
    addExpression(N, Paren->getSubExpr(), Use::Inherit);
  } else if (const auto *Unary = dyn_cast<UnaryOperator>(E)) {
    UnaryOperatorKind Op = Unary->getOpcode();
    N.Kind = Op == UO_Extension ? NodeKind::Paren : NodeKind::Unary;
    N.Operator = text(Locate(Unary->getOperatorLoc()));
    addExpression(N, Unary->getSubExpr(),
                  Op == UO_Extension                          ? Use::Inherit
                  : Op == UO_LNot                             ? Use::Truth
                  : Unary->isArithmeticOp() || Op == UO_Deref ? Use::Value
                                                              : Use::Place);
    if (Unary->isIncrementDecrementOp())
      needPointee(N, Unary->getType());
  } else if (const auto *Member = dyn_cast<MemberExpr>(E)) {
    N.Kind = NodeKind::Member;
    // Clang spells out the way through anonymous members.
    const MemberExpr *Outer = Member;
    while (const auto *Inner = dyn_cast<MemberExpr>(Outer->getBase())) {
      if (!Inner->getMemberDecl()->getDeclName().isEmpty())
        break;
      Outer = Inner;
    }
    addExpression(N, Outer->getBase(),
                  Outer->isArrow() ? Use::Value : Use::Place);
    Out.Roles[N.End - 1] = Role::Member;
    N.Owners.push_back(
        tag(cast<FieldDecl>(Outer->getMemberDecl())->getParent()));
  } else if (const auto *Subscript = dyn_cast<ArraySubscriptExpr>(E)) {
    N.Kind = NodeKind::Subscript;
    // An array stays one, so that sanitizers and analyzers see its bound.
    for (const Expr *Side : {Subscript->getLHS(), Subscript->getRHS()})
      addExpression(N, Side,
                    written(Side)->getType()->isArrayType() ||
                            Side->getType()->isVectorType()
                        ? Use::Place
                        : Use::Value);
  } else if (const auto *Cast = dyn_cast<ExplicitCastExpr>(E)) {
    N.Kind = NodeKind::Cast;
    Scan(Cast->getTypeInfoAsWritten());
    Parsed::Child &Child =
        addExpression(N, Cast->getSubExpr(),
                      E->getType()->isVoidType() ? Use::Discard : Use::Value);
    Child.Converted = Child.Nodes[0]->Result->Ty->Decayed;
    Child.Needs =
        E->getType()->isVoidPointerType() && Child.Converted->isInteger()
            ? Demand::Class
            : Demand::None;
  } else if (const auto *Choice = dyn_cast<AbstractConditionalOperator>(E)) {
    const auto *Short = dyn_cast<BinaryConditionalOperator>(E);
    N.Kind = Short ? NodeKind::Expression : NodeKind::Conditional;
    addExpression(N, Short ? Short->getCommon() : Choice->getCond(),
                  Short ? Use::Value : Use::Truth);
    if (!Short)
      addExpression(N, Choice->getTrueExpr(), Use::Value);
    addExpression(N, Choice->getFalseExpr(), Use::Value);
  } else if (const auto *Literal = dyn_cast<CompoundLiteralExpr>(E)) {
    N.Kind = NodeKind::CompoundLiteral;
    Parsed *Named = make(NodeKind::TypeName, N.Begin + 1, after(N.Begin) - 1);
    scanType(*Named, Literal->getTypeSourceInfo()->getTypeLoc());
    Named->Result = Types.fact({type(Literal->getTypeSourceInfo()->getType())});
    add(N, finish(Named));
    add(N, initializer(Literal->getInitializer(), E->getType()));
  } else if (const auto *Block = dyn_cast<StmtExpr>(E)) {
    N.Kind = NodeKind::StatementValue;
    llvm::SaveAndRestore Inside(InStatementValue, true);
    llvm::SaveAndRestore Constant(InConstant, false);
    add(N, statement(Block->getSubStmt()));
  } else if (const auto *Chosen = dyn_cast<ChooseExpr>(E)) {
    addExpression(N, Chosen->getCond(), Use::Constant).Needs = Demand::Class;
    addExpression(N, Chosen->getLHS(), Use::Place);
    addExpression(N, Chosen->getRHS(), Use::Place);
  } else if (const auto *Generic = dyn_cast<GenericSelectionExpr>(E)) {
    if (Generic->isExprPredicate())
      addExpression(N, Generic->getControllingExpr(), Use::Unevaluated);
    for (GenericSelectionExpr::ConstAssociation Each :
         Generic->associations()) {
      Scan(Each.getTypeSourceInfo());
      addExpression(N, Each.getAssociationExpr(), Use::Place);
    }
  } else if (const auto *Address = dyn_cast<AddrLabelExpr>(E)) {
    Out.Roles[Locate(Address->getLabelLoc())] = Role::Target;
  } else {
    if (const auto *Argument = dyn_cast<VAArgExpr>(E))
      Scan(Argument->getWrittenTypeInfo());
    if (const auto *Trait = dyn_cast<TypeTraitExpr>(E))
      llvm::for_each(Trait->getArgs(), Scan);
    if (isa<AtomicExpr>(E))
      Out.Roles[N.Begin] = Role::None;
    for (const Stmt *Child : E->children())
      if (const auto *Operand = dyn_cast_or_null<Expr>(Child);
          Operand && begin(Operand) > N.Begin && begin(Operand) < N.End)
        addExpression(N, Operand,
                      isa<ShuffleVectorExpr>(E) &&
                              Operand->getType()->isIntegerType()
                          ? Use::Constant
                          : Use::Place);
  }
}

Parsed *Extractor::expression(const Expr *Outer) {
  const Expr *E = written(Outer);
  noteConversion(Outer);
  if (E != Outer)
    noteConversion(E);
  noteLayout(E);
  if (const auto *Binary = dyn_cast<BinaryOperator>(E))
    return binary(Binary);
  if (const auto *String = dyn_cast<StringLiteral>(E))
    return strings(String);
  Parsed *N = make(NodeKind::Expression, begin(E), Locate(E->getEndLoc()) + 1);
  uint32_t Flags = 0;
  if (const auto *Name = dyn_cast<DeclRefExpr>(E)) {
    N->Kind = NodeKind::Name;
    N->Doubtful = Poisoned.contains(text(N->Begin));
    const ValueDecl *D = Name->getDecl();
    const auto *Variable = dyn_cast<VarDecl>(D);
    const auto *Function = dyn_cast<FunctionDecl>(D);
    Flags = Variable ? declaredFact(D)->Flags & Fact::ForUses
            : Function
                ? Fact::Address |
                      (Function->isNoReturn() ? uint32_t(Fact::NoReturn) : 0)
                : 0;
    // A call declares a function that was not; a built-in one needs no entry.
    if (Function && Function->isImplicit() &&
        !spelling(N->Begin).starts_with("__"))
      N->Declares.push_back({token(N->Begin), declaredFact(D)});
  } else if (N->End == N->Begin + 1) {
    N->Kind = NodeKind::Literal;
    N->Operator = isa<PredefinedExpr>(E) ? word::Func : word::None;
    Flags = isa<PredefinedExpr>(E) ? uint32_t(Fact::Address) : 0;
  } else if (isa<UnaryExprOrTypeTraitExpr, OffsetOfExpr>(E)) {
    size(*N, E);
    return finish(N);
  } else if (const auto *Call = dyn_cast<CallExpr>(E)) {
    call(*N, Call);
    Flags = Call->getBuiltinCallee() && Call->isEvaluatable(AST)
                ? Fact::Address
                : Fact::RunTime;
  } else {
    operands(*N, E);
    const auto *Unary = dyn_cast<UnaryOperator>(E);
    if (isa<StmtExpr, VAArgExpr, AtomicExpr>(E) ||
        (Unary && Unary->isIncrementDecrementOp()))
      Flags = Fact::RunTime;
    else if (isa<AddrLabelExpr, CompoundLiteralExpr>(E))
      Flags = Fact::Address;
    else if (isa<CastExpr>(E) && E->getType()->isVoidPointerType() &&
             E->isNullPointerConstant(AST, Expr::NPC_NeverValueDependent))
      Flags = Fact::NullPointer;
  }
  conclude(*finish(N), E, Flags);
  return N;
}

} // namespace reconfigure
