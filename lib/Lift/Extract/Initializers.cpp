//===- Initializers.cpp - Initializers ------------------------------------===//

#include "Extractor.h"

using namespace clang;

namespace reconfigure {

/// The braces that \p E is, as they were written.
static const InitListExpr *writtenList(const Expr *E) {
  const auto *List = dyn_cast<InitListExpr>(E->IgnoreImplicit());
  return List && List->getSyntacticForm() ? List->getSyntacticForm() : List;
}

Parsed *Extractor::initializer(const Expr *E, QualType Target) {
  if (const InitListExpr *List = writtenList(E)) {
    Parsed *N = initializerList(List, Target);
    return N ? N : flatList(List, Target);
  }
  Parsed *N = make(NodeKind::Single, 0, 0);
  Parsed::Child &Child =
      addExpression(*N, E, Target->isArrayType() ? Use::Place : Use::Value);
  Child.Converted = type(Target)->Decayed;
  Child.Needs =
      Target->isPointerType() && Child.Nodes[0]->Result->Ty->isInteger()
          ? Demand::Class
          : Demand::None;
  N->Begin = Child.Begin;
  N->End = Child.End;
  return N;
}

QualType Extractor::designate(Parsed &Into, const DesignatedInitExpr *E,
                              QualType Target) {
  QualType Owner = Target;
  for (const DesignatedInitExpr::Designator &Step : E->designators()) {
    if (!Step.isFieldDesignator()) {
      for (const Expr *Index :
           {Step.isArrayDesignator() ? E->getArrayIndex(Step)
                                     : E->getArrayRangeStart(Step),
            Step.isArrayDesignator() ? nullptr : E->getArrayRangeEnd(Step)})
        if (Index)
          addExpression(Into, Index, Use::Constant);
      const ArrayType *Array =
          Target.isNull() ? nullptr : AST.getAsArrayType(Target);
      Owner = Target = Array ? Array->getElementType() : QualType();
      continue;
    }
    const FieldDecl *Member = Step.getFieldDecl();
    if (!Member)
      return {};
    Target = Member->getType();
    // Clang spells out the way through anonymous members.
    if (isAnonymous(Member)) {
      if (Owner.isNull())
        Owner = typeOf(Member->getParent());
      continue;
    }
    Out.Roles[Locate(Step.getFieldLoc())] = Role::Member;
    Into.Owners.push_back(tag(Owner.isNull() || !Owner->isRecordType()
                                  ? Member->getParent()
                                  : Owner->getAsTagDecl()));
    Owner = Target;
  }
  return Target;
}

/// Whether \p E starts to fill \p Target rather than initializing it whole.
static bool elidesBraces(ASTContext &AST, const Expr *E, QualType Target) {
  if (writtenList(E) || !(Target->isAggregateType() || Target->isVectorType()))
    return false;
  const Expr *Written = E->IgnoreParenImpCasts();
  if (const ArrayType *Array = AST.getAsArrayType(Target))
    return !isa<StringLiteral>(Written) ||
           !Array->getElementType()->isIntegerType();
  return !AST.hasSameUnqualifiedType(Written->getType(), Target);
}

/// Null unless each element can be placed from the one before it alone.
Parsed *Extractor::initializerList(const InitListExpr *E, QualType Target) {
  const RecordDecl *Record = Target->getAsRecordDecl();
  const ArrayType *Array = AST.getAsArrayType(Target);
  if ((!Record && !Array) ||
      (E->getNumInits() == 1 &&
       (E->isIdiomaticZeroInitializer(AST.getLangOpts()) ||
        (Array && Array->getElementType()->isIntegerType() &&
         isa<StringLiteral>(E->getInit(0)->IgnoreParenImpCasts())))))
    return nullptr;

  // Find every element's type first, so that nothing is built twice.
  llvm::SmallVector<QualType> Targets;
  auto Member = Record ? Record->field_begin() : RecordDecl::field_iterator();
  bool Placed = true;
  for (const Expr *Init : E->inits()) {
    if (const auto *Designated = dyn_cast<DesignatedInitExpr>(Init)) {
      Position Equal = Locate(Designated->getEqualOrColonLoc());
      QualType Step = Target;
      for (const DesignatedInitExpr::Designator &Each :
           Designated->designators()) {
        const ArrayType *Inner = AST.getAsArrayType(Step);
        if (Each.isFieldDesignator() ? !Each.getFieldDecl() : !Inner)
          return nullptr;
        Step = Each.isFieldDesignator() ? Each.getFieldDecl()->getType()
                                        : Inner->getElementType();
      }
      if (text(Equal) != word::Assign ||
          Equal + 1 != begin(Designated->getInit()))
        return nullptr;
      Targets.push_back(Step);
      Placed = Designated->size() == 1;
      if (Record && Placed)
        Member = std::next(llvm::find(
            Record->fields(), Designated->getDesignator(0)->getFieldDecl()));
      Init = Designated->getInit();
    } else if (Array) {
      Targets.push_back(Array->getElementType());
    } else {
      while (Member != Record->field_end() && Member->isUnnamedBitField())
        ++Member;
      if (Member == Record->field_end() ||
          (Record->isUnion() && !Targets.empty()))
        return nullptr;
      Targets.push_back(Member++->getType());
    }
    if ((!Placed && Init == E->getInit(Targets.size() - 1)) ||
        elidesBraces(AST, Init, Targets.back()))
      return nullptr;
  }

  Position Open = Locate(E->getLBraceLoc()), Close = after(Open) - 1,
           At = Open + 1;
  Items Elements;
  for (auto [Init, Type] : llvm::zip(E->inits(), Targets)) {
    Position Stop = find(word::Comma, At, Close);
    Parsed *Element = Elements.emplace_back(make(NodeKind::Element, At, Stop));
    const auto *Designated = dyn_cast<DesignatedInitExpr>(Init);
    if (Designated) {
      Parsed *Designation = make(NodeKind::Designation, At,
                                 Locate(Designated->getEqualOrColonLoc()));
      designate(*Designation, Designated, Target);
      Designation->Result = Types.fact({type(Type)});
      add(*Element, finish(Designation));
    }
    add(*Element, initializer(Designated ? Designated->getInit() : Init, Type));
    if (Stop < Close)
      Elements.push_back(make(NodeKind::Separator, Stop, Stop + 1));
    At = Stop + 1;
  }
  Parsed *N = make(NodeKind::List, Open, Close + 1);
  addList(*N, ListKind::Elements, std::move(Elements), Open + 1, Close);
  return N;
}

void Extractor::flatten(Parsed &Into, const InitListExpr *E) {
  for (const Expr *Init : E->inits()) {
    if (const auto *Designated = dyn_cast<DesignatedInitExpr>(Init)) {
      size_t Before = Into.Children.size();
      designate(Into, Designated, QualType());
      for (Parsed::Child &Index : llvm::drop_begin(Into.Children, Before))
        Index.Needs = Demand::Exact;
      Init = Designated->getInit();
    }
    if (const InitListExpr *Inner = writtenList(Init)) {
      flatten(Into, Inner);
      continue;
    }
    // What it is converted to is not known here, so a choice keeps its type.
    bool IsString = isa<StringLiteral>(Init->IgnoreParenImpCasts());
    Parsed::Child &Child =
        addExpression(Into, Init, IsString ? Use::Place : Use::Value);
    Child.Converted = Child.Nodes[0]->Result->Ty->Decayed;
  }
}

Parsed *Extractor::flatList(const InitListExpr *E, QualType Target) {
  Position Open = Locate(E->getLBraceLoc());
  bool Zero = E->isIdiomaticZeroInitializer(AST.getLangOpts());
  Parsed *N = make(NodeKind::FlatList, Open, after(Open),
                   Zero ? word::Zero : word::None);
  if (const auto *Array = AST.getAsConstantArrayType(Target))
    N->Constant = Array->getZExtSize();
  if (Zero)
    return N;
  flatten(*N, E);
  N->Measured.push_back(type(Target));
  see(Target, Open);
  return finish(N);
}

} // namespace reconfigure
