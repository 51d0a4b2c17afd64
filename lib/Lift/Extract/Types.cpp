//===- Types.cpp - Types, and what is written inside them -----------------===//

#include "Extractor.h"
#include "clang/AST/Attr.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/Builtins.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace reconfigure {

QualType Extractor::typeOf(const TagDecl *D) const {
#if LLVM_VERSION_MAJOR >= 22
  return AST.getCanonicalTagType(D);
#else
  return AST.getTagDeclType(D);
#endif
}

unsigned Extractor::widthOf(const FieldDecl *D) const {
#if LLVM_VERSION_MAJOR >= 22
  return D->getBitWidthValue();
#else
  return D->getBitWidthValue(AST);
#endif
}

const Tag *Extractor::tag(const TagDecl *D) {
  D = D->getCanonicalDecl();
  const Tag *&Known = KnownTags[D];
  if (Known)
    return Known;
  Word Keyword = D->isEnum()    ? word::Enum
                 : D->isUnion() ? word::Union
                                : word::Struct;
  Position At = Locate(D->getIdentifier() ? D->getLocation()
                                          : D->getBraceRange().getBegin());
  // The compiler's own, such as the record in a va_list.
  if (At == Nowhere)
    return Known = Types.tag(Keyword, word::None, NoToken);
  if (!D->getIdentifier())
    return Known = Types.tag(Keyword, word::None, R.site(token(At)));
  return Known =
             Types.tag(Keyword, text(At),
                       D->getParentFunctionOrMethod() ? token(At) : NoToken);
}

const Type *Extractor::type(QualType T, bool OpenLength) {
  T = T.getCanonicalType();
  OpenLength &= T->isConstantArrayType();
  if (const Type *Known =
          OpenLength ? nullptr : KnownTypes.lookup(T.getAsOpaquePtr()))
    return Known;
  Type Described;
  describe(Described, T, OpenLength);
  auto [Result, New] = Types.type(Described.Text);
  if (!OpenLength)
    KnownTypes[T.getAsOpaquePtr()] = Result;
  if (!New)
    return Result;
  *Result = std::move(Described);
  Result->Unqualified =
      Result->isArray() ? Result : type(T.getUnqualifiedType());
  QualType Decayed = T->isArrayType()      ? AST.getArrayDecayedType(T)
                     : T->isFunctionType() ? AST.getPointerType(T)
                                           : T.getAtomicUnqualifiedType();
  if (const auto *Enum = Decayed->getAs<EnumType>();
      Enum && Enum->getDecl()->isComplete())
    Decayed = Enum->getDecl()->getIntegerType();
  Result->Decayed = type(Decayed);
  Result->Promoted = type(AST.isPromotableIntegerType(Decayed)
                              ? AST.getPromotedIntegerType(Decayed)
                              : Decayed);
  return Result;
}

void Extractor::describe(Type &New, QualType T, bool OpenLength) {
  auto Mention = [&](QualType Part) {
    const Type *Inner = type(Part);
    for (const Tag *Each : Inner->Tags)
      if (!llvm::is_contained(New.Tags, Each))
        New.Tags.push_back(Each);
    New.Text += Inner->Text;
    return Inner;
  };
  New.Const = T.isConstQualified();
  New.VariablyModified = T->isVariablyModifiedType();
  if (const ArrayType *Array = AST.getAsArrayType(T)) {
    New.Inner = Mention(Array->getElementType());
    const auto *Fixed = dyn_cast<ConstantArrayType>(Array);
    New.Is = OpenLength                        ? Type::OpenArray
             : Fixed                           ? Type::Array
             : isa<IncompleteArrayType>(Array) ? Type::IncompleteArray
                                               : Type::VariableArray;
    New.Length = New.Is == Type::Array ? Fixed->getZExtSize() : 0;
    New.Text += OpenLength ? "[n]"
                : Fixed    ? "[" + std::to_string(New.Length) + "]"
                : New.Is == Type::IncompleteArray ? "[]"
                                                  : "[*]";
    return;
  }
  if (const auto *Pointer = T->getAs<PointerType>()) {
    New.Is = Type::Pointer;
    New.Inner = Mention(Pointer->getPointeeType());
    New.Text += " *";
  } else if (const auto *Function = T->getAs<FunctionType>()) {
    New.Is = Type::Function;
    New.Inner = Mention(Function->getReturnType());
    New.Text += '(';
    if (const auto *Prototype = dyn_cast<FunctionProtoType>(Function)) {
      for (QualType Parameter : Prototype->param_types()) {
        Mention(Parameter);
        New.Text += ", ";
      }
      New.Text += Prototype->isVariadic() ? "..." : "void";
      New.Length = Prototype->getNumParams();
      New.Variadic = Prototype->isVariadic();
    }
    New.Text += ')';
    if (Function->getCallConv() != CC_C || Function->getHasRegParm())
      New.Text += " convention " + std::to_string(Function->getCallConv() * 8 +
                                                  Function->getRegParmType());
  } else if (const auto *Atomic = T->getAs<AtomicType>()) {
    New.Own = Mention(Atomic->getValueType())->Own;
    New.Text += " _Atomic";
  } else if (const TagDecl *D = T->getAsTagDecl()) {
    New.Tags = {New.Own = tag(D)};
    New.Is = D->isEnum() ? Type::Other : Type::Record;
    New.Text = (D->getKindName() + " " + D->getName() + "#" +
                llvm::Twine(New.Own->Index))
                   .str();
    if (const auto *Enum = dyn_cast<EnumDecl>(D); Enum && Enum->isComplete())
      New.Text += ":" + type(Enum->getIntegerType())->Text;
  } else {
    New.Is = T->isVoidType()           ? Type::Void
             : T->isRealFloatingType() ? Type::Floating
                                       : Type::Other;
    New.Text =
        T->isBooleanType()
            ? "_Bool"
            : T.getUnqualifiedType().getAsString(AST.getPrintingPolicy());
  }
  // The compiler's own records, such as that in a va_list, have no members
  // here.
  bool Opaque = New.Is == Type::Record && !New.Own->Name &&
                New.Own->Site == NoToken && !T->isIncompleteType();
  if (QualType Plain = T.getAtomicUnqualifiedType();
      !T->isDependentType() &&
      (Plain->isScalarType() || Plain->isVectorType() || Opaque)) {
    New.Size = AST.getTypeSize(T);
    New.Alignment = AST.getTypeAlign(T);
  }
  if (T->isIntegerType()) {
    New.Is = T->isBooleanType() ? Type::Boolean : Type::Integer;
    New.Bits = AST.getIntWidth(T);
    New.Signed = T->isSignedIntegerOrEnumerationType();
  }
  if (Qualifiers Own = T.getQualifiers(); !Own.empty()) {
    PrintingPolicy Policy = AST.getPrintingPolicy();
    Policy.Restrict = false;
    New.Text += " " + Own.getAsString(Policy);
  }
}

static bool lacksFeatures(const TargetAttr *Wanted, const TargetInfo &Target) {
  return Wanted &&
         llvm::any_of(Target.parseTargetAttr(Wanted->getFeaturesStr()).Features,
                      [&](llvm::StringRef Name) {
                        return Name.consume_front("+") &&
                               Target.isValidFeatureName(Name) &&
                               !Target.getTargetOpts().FeatureMap.lookup(Name);
                      });
}

const Fact *Extractor::declaredFact(const NamedDecl *D) {
  if (const auto *Typedef = dyn_cast<TypedefNameDecl>(D))
    return Types.fact({type(Typedef->getUnderlyingType()), Fact::Typedef});
  QualType T = cast<ValueDecl>(D)->getType();
  if (const auto *Member = dyn_cast<FieldDecl>(D))
    return Types.fact({type(T), Fact::Object, 0,
                       Member->isBitField() ? widthOf(Member) + 1 : 0});
  if (isa<EnumConstantDecl>(D))
    return Types.fact({type(T), Fact::Enumerator});

  uint32_t Flags = 0;
  auto Set = [&](bool If, Fact::Flag Flag) {
    Flags |= If ? uint32_t(Flag) : 0;
  };
  Set(D->hasExternalFormalLinkage(), Fact::External);
  Set(D->getFormalLinkage() == Linkage::Internal, Fact::Internal);
  if (D->hasAttrs()) {
    Set(D->hasAttr<WeakAttr>() || D->hasAttr<WeakRefAttr>(), Fact::Weak);
    Set(D->hasAttr<CleanupAttr>(), Fact::Cleanup);
    Set(D->hasAttr<ConstructorAttr>() || D->hasAttr<DestructorAttr>(),
        Fact::SelfRunning);
    Set(D->hasAttr<UsedAttr>() || D->hasAttr<RetainAttr>(), Fact::Retained);
    Set(D->hasAttr<AsmLabelAttr>(), Fact::Labelled);
    Set(D->hasAttr<UnusedAttr>(), Fact::MayBeUnused);
    Set(D->hasDefiningAttr(), Fact::Alias);
    Set(D->hasAttr<CommonAttr>(), Fact::Common);
    Set(D->hasAttr<TargetAttr>() || D->hasAttr<TargetClonesAttr>() ||
            D->hasAttr<CPUSpecificAttr>(),
        Fact::OwnTarget);
    Set(D->hasAttr<AlwaysInlineAttr>() &&
            lacksFeatures(D->getAttr<TargetAttr>(), AST.getTargetInfo()),
        Fact::OtherTarget);
  }
  if (const auto *Function = dyn_cast<FunctionDecl>(D)) {
    for (const FunctionDecl *Each = Function; Each;
         Each = Each->getPreviousDecl())
      Set(Each->doesThisDeclarationHaveABody() || Each->hasDefiningAttr(),
          Fact::Defined);
    Set(Function->isInlined(), Fact::Inline);
    const FunctionDecl *Body = Function->getDefinition();
    Set((Flags & Fact::Defined) && Body &&
            Body->doesThisDeclarationHaveABody() && Body->isInlined() &&
            Body->isExternallyVisible() &&
            !Body->isInlineDefinitionExternallyVisible(),
        Fact::InlineOnly);
    Set(Function->isNoReturn(), Fact::NoReturn);
    Set(Function->getBuiltinID(), Fact::Library);
    Set(Function->isImplicit(), Fact::Implicit);
    return Types.fact({type(T), Fact::Function, Flags | Fact::Address});
  }
  const auto *Variable = cast<VarDecl>(D);
  for (const VarDecl *Each = Variable; Each; Each = Each->getPreviousDecl()) {
    Set(Each->isThisDeclarationADefinition() == VarDecl::Definition,
        Fact::Defined);
    Set(Each->isThisDeclarationADefinition() == VarDecl::TentativeDefinition,
        Fact::Tentative);
  }
  Set(Variable->hasGlobalStorage(), Fact::Static);
  Set(Variable->getTLSKind(), Fact::PerThread);
  Set(Variable->getStorageClass() == SC_Register, Fact::Register);
  Set(true, Variable->hasGlobalStorage() && !Variable->getTLSKind()
                ? Fact::Address
                : Fact::RunTime);
  return Types.fact({type(T, /*OpenLength=*/true), Fact::Object, Flags});
}

void Extractor::declareTag(Parsed &Into, const TagDecl *D, Position At) {
  if (At != Nowhere && D->getIdentifier())
    Into.Declares.push_back(
        {token(At), Types.fact({type(typeOf(D)), Fact::TagName})});
}

void Extractor::scanType(Parsed &Into, TypeLoc Loc, bool Outermost) {
  for (; Loc; Loc = Loc.getNextTypeLoc()) {
    if (auto Array = Loc.getAs<ArrayTypeLoc>()) {
      bool Fixed = !Array.getAs<VariableArrayTypeLoc>();
      Position At = Array.getSizeExpr() ? begin(Array.getSizeExpr()) : Nowhere;
      if (At >= Into.Begin && At < Into.End)
        addExpression(Into, Array.getSizeExpr(),
                      Outermost ? Use::Length : Use::Bound)
            .Needs = !Fixed      ? Demand::None
                     : Outermost ? Demand::Class
                                 : Demand::Exact;
    } else if (auto Function = Loc.getAs<FunctionTypeLoc>()) {
      scanParameters(Into, Function,
                     Outermost && Into.Operator == word::LBrace);
    } else if (auto OfExpression = Loc.getAs<TypeOfExprTypeLoc>()) {
      if (Position At = begin(OfExpression.getUnderlyingExpr());
          At >= Into.Begin && At < Into.End)
        addExpression(Into, OfExpression.getUnderlyingExpr(), Use::Unevaluated);
    } else if (auto OfType = Loc.getAs<TypeOfTypeLoc>()) {
      scanType(Into, OfType.getUnmodifiedTInfo()->getTypeLoc());
    } else if (auto Atomic = Loc.getAs<AtomicTypeLoc>()) {
      see(Atomic.getValueLoc().getType(), Into.Begin);
      scanType(Into, Atomic.getValueLoc());
    } else if (auto Named = Loc.getAs<TagTypeLoc>()) {
      const TagDecl *First = Named.getDecl()->getCanonicalDecl();
      if (First->getLocation() == Named.getNameLoc() && !InPrototype)
        declareTag(Into, First, Locate(Named.getNameLoc()));
    }
    Outermost &= Loc.getAs<ParenTypeLoc>() || Loc.getAs<QualifiedTypeLoc>() ||
                 Loc.getAs<AttributedTypeLoc>();
  }
}

void Extractor::scanParameters(Parsed &Into, FunctionTypeLoc Loc,
                               bool Defining) {
  Position Open = Locate(Loc.getLParenLoc());
  if (Open < Into.Begin || Open >= Into.End || text(Open) != word::LParen)
    return;
  llvm::SaveAndRestore Prototype(InPrototype, true);
  // A parameter needs a node of its own only if a later one can name it.
  Position Close = after(Open) - 1;
  bool Nested = false;
  for (Position At = Open; At < Close; ++At)
    Nested |= (text(At) == word::LSquare && text(At + 1) != word::RSquare) ||
              (Out.Roles[At] == Role::None && text(At + 1) == word::LParen &&
               spelling(At).contains("typeof"));
  Position Begin = Open + 1;
  for (const ParmVarDecl *D : Loc.getParams()) {
    Position End = find(word::Comma, Begin, Close);
    Position At = D && D->getIdentifier() ? Locate(D->getLocation()) : Nowhere;
    if (D && Begin < End && D->getTypeSourceInfo() &&
        (At == Nowhere || At < End)) {
      Parsed &Own = Nested ? *make(NodeKind::Parameter, Begin, End) : Into;
      if (At != Nowhere)
        Out.Roles[At] = Nested || Defining ? Role::Parameter : Role::Ignored;
      if (At != Nowhere && (Nested || Defining))
        Own.Declares.push_back({token(At), declaredFact(D)});
      scanType(Own, D->getTypeSourceInfo()->getTypeLoc());
      if (Defining || D->getOriginalType()->isArrayType())
        Own.Measured.push_back(type(D->getOriginalType()));
      if (Nested) {
        Own.Result = declaredFact(D);
        add(Into, finish(&Own));
      }
    }
    Begin = End + 1;
  }
}

} // namespace reconfigure
