//===- Decls.cpp - Declarations -------------------------------------------===//

#include "Extractor.h"
#include "clang/AST/Attr.h"
#include "clang/AST/DeclCXX.h"
#include "clang/AST/TypeLoc.h"
#include "clang/Basic/TargetInfo.h"
#include "llvm/Support/SaveAndRestore.h"

using namespace clang;

namespace reconfigure {

static bool hasDeclarator(const Decl *D) {
  const auto *Member = dyn_cast<FieldDecl>(D);
  return isa<DeclaratorDecl, TypedefNameDecl>(D) &&
         !(Member && isAnonymous(Member));
}

static TypeSourceInfo *writtenType(const Decl *D) {
  const auto *Typedef = dyn_cast<TypedefNameDecl>(D);
  return Typedef ? Typedef->getTypeSourceInfo()
                 : cast<DeclaratorDecl>(D)->getTypeSourceInfo();
}

static Placing placingOf(const Decl *D) {
  Placing Result{0, D->getMaxAlignment(), D->hasAttr<PackedAttr>()};
  const auto *Member = dyn_cast<FieldDecl>(D);
  Result.Aligns =
      Member && Member->isUnnamedBitField() &&
      D->getASTContext().getTargetInfo().useZeroLengthBitfieldAlignment();
  for (QualType T = Member ? Member->getType() : QualType();
       !T.isNull() && !Result.OfType;) {
    if (const auto *Typedef = T->getAs<TypedefType>()) {
      Result.OfType = Typedef->getDecl()->getMaxAlignment();
      T = Typedef->desugar();
    } else {
      const ArrayType *Array = T->getAsArrayTypeUnsafe();
      T = Array ? Array->getElementType() : QualType();
    }
  }
  return Result;
}

/// Splits a range into declarations by its tokens, for Clang keeps no trace of
/// some, and gives each the declarations that lie in it.
Extractor::Items Extractor::declarationList(Decls All, Position Begin,
                                            Position End, bool FileScope) {
  std::vector<std::pair<Position, Decl *>> Located;
  for (Decl *D : All) {
    const auto *Member = dyn_cast<FieldDecl>(D);
    // Clang puts an unnamed bit-field at its specifiers, before its neighbours.
    Position At = Member && Member->isUnnamedBitField()
                      ? begin(Member->getBitWidth())
                      : Locate(D->getLocation().isValid() ? D->getLocation()
                                                          : D->getBeginLoc());
    if (At != Nowhere && (!D->isImplicit() || (Member && isAnonymous(Member))))
      Located.emplace_back(At, D);
  }
  llvm::sort(Located, [](auto &A, auto &B) {
    return std::pair(A.first, A.second->getKind()) <
           std::pair(B.first, B.second->getKind());
  });

  Items Result;
  auto Next = Located.begin();
  // Many definitions of functions may go by before the next semicolon.
  Position AfterSemicolon = Begin;
  for (Position At = Begin; At < End && !Stopped;) {
    if (AfterSemicolon <= At)
      AfterSemicolon = std::min(find(word::Semi, At, End) + 1, End);
    Position Stop = AfterSemicolon;
    llvm::SmallVector<Decl *> Group;
    const FunctionDecl *Defined = nullptr;
    for (; Next != Located.end() && Next->first < Stop; ++Next) {
      if (Next->first < At)
        continue;
      Group.push_back(Next->second);
      const auto *Function = dyn_cast<FunctionDecl>(Next->second);
      if (Function && !Defined && Function->doesThisDeclarationHaveABody() &&
          Function->getBody()) {
        Defined = Function;
        Stop = std::max(At + 1, after(begin(Function->getBody())));
      }
    }
    FunctionStopped &= !FileScope;
    const auto *Body =
        Defined ? dyn_cast<CompoundStmt>(Defined->getBody()) : nullptr;
    bool ErrorFree = errorsIn(At, Stop).empty() ||
                     (Body && !Coarse && !Out.Source.Background[At] &&
                      isIntact(Body) && errorsIn(At, begin(Body) + 1).empty());
    if (!ErrorFree)
      addBroken(Result, At, Stop, /*IsDeclaration=*/true, FileScope);
    else if (!Out.Source.Background[At] &&
             !isPoisoned(At, Body ? begin(Body) : Stop))
      Result.push_back(Body ? function(Defined, Group, At)
                            : declaration(Group, At, Stop));
    else if (!Out.Source.Background[At])
      Stopped = true;
    At = Stop;
  }
  return Result;
}

Parsed *Extractor::declaration(Decls Group, Position Begin, Position End) {
  for (const Decl *D : Group) {
    if (const auto *Assertion = dyn_cast<StaticAssertDecl>(D)) {
      Parsed *N = make(NodeKind::Assertion, Begin, End);
      excuseSizes(Assertion->getAssertExpr());
      addExpression(*N, Assertion->getAssertExpr(), Use::Constant).Needs =
          Demand::Class;
      N->Constant = !Assertion->isFailed();
      // One inside its expression has taken its own message by now.
      llvm::erase_if(Out.FailedAssertions, [&](const auto &Failed) {
        bool Own = Begin <= Failed.first && Failed.first < End;
        if (Own)
          Out.LateErrors.emplace_back(token(Begin), Failed.second);
        return Own;
      });
      return finish(N);
    }
    if (isa<LabelDecl>(D))
      Out.Roles[Locate(D->getLocation())] = Role::LocalLabel;
  }
  Position Stop = End - (text(End - 1) == word::Semi);
  if (Stop == Begin ||
      llvm::any_of(Group, llvm::IsaPred<LabelDecl, FileScopeAsmDecl>))
    return make(NodeKind::Other, Begin, End);
  Parsed *N = make(NodeKind::Declaration, Begin, End);
  addList(*N, ListKind::Declarators, declarators(Group, Begin, Stop), Begin,
          Stop);
  return N;
}

/// Where the specifiers end.
Position Extractor::declaratorStart(const Decl *First, Position Begin,
                                    Position End) const {
  const auto *Named = cast<NamedDecl>(First);
  Position Name =
      Named->getIdentifier() ? Locate(Named->getLocation()) : Nowhere;
  for (Position At = Begin; At < End; At = skip(At)) {
    if (const TagDecl *D = Definitions.lookup(At))
      At = Locate(D->getBraceRange().getBegin());
    if (At == Name || text(At) == word::Star || text(At) == word::LParen ||
        text(At) == word::Colon)
      return At;
    llvm::StringRef Keyword =
        Out.Roles[At] == Role::None ? spelling(At).trim('_') : "";
    if (text(At + 1) == word::LParen &&
        (Keyword.starts_with("typeof") || Keyword == "attribute" ||
         Keyword == "Atomic" || Keyword.equals_insensitive("alignas") ||
         Keyword.ends_with("Int") || Keyword == "declspec"))
      ++At;
  }
  return End;
}

Extractor::Items Extractor::declarators(Decls Group, Position Begin,
                                        Position End) {
  llvm::SmallVector<const NamedDecl *> Named;
  for (const Decl *D : Group)
    if (hasDeclarator(D))
      Named.push_back(cast<NamedDecl>(D));
  Position At = Named.empty() ? End : declaratorStart(Named[0], Begin, End);

  Items Result;
  if (At > Begin) {
    Parsed *Specifiers =
        Result.emplace_back(make(NodeKind::Specifiers, Begin, At,
                                 Named.empty() ? word::Semi : word::None));
    if (!Named.empty() && writtenType(Named[0]))
      scanType(*Specifiers, writtenType(Named[0])->getTypeLoc());
    for (const Decl *D : Named.empty() ? Group : Decls()) {
      if (const auto *Member = dyn_cast<FieldDecl>(D))
        Specifiers->Result = declaredFact(Member);
      else if (const auto *Forward = dyn_cast<TagDecl>(D))
        declareTag(*Specifiers, Forward, Locate(Forward->getLocation()));
    }
    finish(Specifiers);
  }
  for (const NamedDecl *D : Named) {
    Position Stop = D == Named.back() ? End : find(word::Comma, At, End);
    if (At >= Stop)
      break;
    Result.push_back(declarator(D, At, Stop));
    if (Stop < End)
      Result.push_back(make(NodeKind::Separator, Stop, Stop + 1));
    At = Stop + 1;
  }
  return Result;
}

Parsed *Extractor::declarator(const NamedDecl *D, Position Begin,
                              Position End) {
  const auto *Variable = dyn_cast<VarDecl>(D);
  const auto *Function = dyn_cast<FunctionDecl>(D);
  const auto *Member = dyn_cast<FieldDecl>(D);
  const Expr *Init = Variable ? Variable->getInit() : nullptr;
  bool Deduced = Init && Variable->getType()->getContainedAutoType();
  bool Defining = Function && Function->doesThisDeclarationHaveABody();
  Position Stop = Init && !Deduced ? find(word::Assign, Begin, End) : End;

  Parsed *N = make(NodeKind::Declarator, Begin, Stop,
                   Defining  ? word::LBrace
                   : Deduced ? word::AutoType
                             : word::None);
  N->Result = declaredFact(D);
  if (D->getIdentifier()) {
    Position At = Locate(D->getLocation());
    Out.Roles[At] = Role::Declared;
    N->Declares.push_back({token(At), N->Result});
  }
  if (TypeSourceInfo *Written = writtenType(D))
    scanType(*N, Written->getTypeLoc(), /*Outermost=*/Variable || Function);
  if (Variable &&
      Variable->getTypeSourceInfo()->getType()->isIncompleteArrayType())
    N->Operator = word::LSquare;
  if (Deduced)
    addExpression(*N, Init, Use::Place);
  noteAlignment(D, Begin);
  if (Member)
    N->Placed = placingOf(Member);
  if (Member && Member->isBitField())
    addExpression(*N, Member->getBitWidth(), Use::Constant).Needs =
        Demand::Exact;
  if (const auto *Array =
          Variable ? AST.getAsConstantArrayType(Variable->getType()) : nullptr)
    N->Constant = Array->getZExtSize();
  if (Defining || Member || Variable || N->Result->Ty->isArray())
    N->Measured.push_back(Defining ? N->Result->Ty->Inner : N->Result->Ty);

  // An old-style definition names each parameter twice.
  for (const ParmVarDecl *Parameter :
       Defining ? Function->parameters() : llvm::ArrayRef<ParmVarDecl *>()) {
    Position At =
        Parameter->getIdentifier() ? Locate(Parameter->getLocation()) : Nowhere;
    if (At == Nowhere || At < Begin || At >= End ||
        (Function->hasWrittenPrototype() && Out.Roles[At] == Role::Parameter))
      continue;
    for (Position Each = Begin; Each < End; ++Each)
      if (text(Each) == text(At) && Out.Roles[Each] != Role::Tag &&
          Out.Roles[Each] != Role::Declared)
        Out.Roles[Each] = Role::Parameter;
    if (llvm::none_of(N->Declares, [&](const Declared &Known) {
          return Known.At == token(At);
        }))
      N->Declares.push_back({token(At), declaredFact(Parameter)});
  }
  finish(N);
  if (Stop == End)
    return N;
  Parsed *Whole = make(NodeKind::Initialized, Begin, End);
  add(*Whole, N);
  Parsed *Value = initializer(Init, Variable->getType());
  // Its value has to fit its type.
  if (Variable->isConstexpr() && Value->Kind == NodeKind::Single)
    Value->Children[0].Needs = Demand::Exact;
  add(*Whole, Value);
  return Whole;
}

Parsed *Extractor::function(const FunctionDecl *D, Decls Group,
                            Position Begin) {
  const auto *Body = cast<CompoundStmt>(D->getBody());
  Position Open = begin(Body), End = after(Open);
  Parsed *N = make(NodeKind::Function, Begin, End);
  addList(*N, ListKind::Declarators, declarators(Group, Begin, Open), Begin,
          Open);
  addList(*N, ListKind::Statements, statements(Body), Open + 1, End - 1);
  return N;
}

Parsed *Extractor::definition(const TagDecl *D) {
  llvm::SaveAndRestore Constant(InConstant, false);
  Position Begin = Locate(D->getInnerLocStart()),
           Open = Locate(D->getBraceRange().getBegin());
  Position Close = after(Open) - 1, End = Close + 1;
  while (isAttribute(End))
    End = after(End + 1);
  Parsed *N = make(D->isEnum() ? NodeKind::Enum : NodeKind::Record, Begin, End);
  Parsed *Head = make(NodeKind::TagHead, Begin, Open);
  N->Result = Head->Result = Types.fact({type(typeOf(D)), Fact::TagName});
  declareTag(*Head, D, Locate(D->getLocation()));
  add(*N, Head);

  if (const auto *Record = dyn_cast<RecordDecl>(D)) {
    N->Placed = placingOf(Record);
    noteAlignment(Record, Begin);
    llvm::SmallVector<Decl *> Members(Record->decls());
    addList(*N, ListKind::Members,
            declarationList(Members, Open + 1, Close, /*FileScope=*/false),
            Open + 1, Close);
    if (Record->hasAttr<PackedAttr>() ||
        Record->hasAttr<MaxFieldAlignmentAttr>() ||
        Record->hasAttr<TransparentUnionAttr>())
      see(typeOf(D), Begin);
    for (const FieldDecl *Member : Record->fields()) {
      // One member of a union can be read through another.
      if (Record->isUnion())
        see(Member->getType(), Begin);
      // The members of a record with a name cannot be renamed for this one.
      if (isAnonymous(Member) && !Member->isAnonymousStructOrUnion())
        see(typeOf(D), Begin);
    }
    return N;
  }
  if (AST.getLangOpts().ShortEnums)
    N->Operator = word::Attribute;
  Items Enumerators;
  Position At = Open + 1;
  for (const EnumConstantDecl *Each : cast<EnumDecl>(D)->enumerators()) {
    Position Stop = find(word::Comma, At, Close);
    Parsed *Item =
        Enumerators.emplace_back(make(NodeKind::Enumerator, At, Stop));
    Out.Roles[At] = Role::Declared;
    Item->Declares.push_back({token(At), Item->Result = declaredFact(Each)});
    if (Each->getInitExpr())
      addExpression(*Item, Each->getInitExpr(), Use::Constant);
    finish(Item);
    if (Stop < Close)
      Enumerators.push_back(make(NodeKind::Separator, Stop, Stop + 1));
    At = Stop + 1;
  }
  addList(*N, ListKind::Enumerators, std::move(Enumerators), Open + 1, Close);
  return N;
}

} // namespace reconfigure
