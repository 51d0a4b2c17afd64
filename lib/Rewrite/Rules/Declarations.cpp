//===- Declarations.cpp - One declaration into as many as it needs --------===//

#include "Rules/Declarations.h"
#include "Rules/Records.h"

namespace reconfigure::rewriting {

/// Takes the `const` of the declared object itself out of the text since
/// \p From, which is either its specifiers or its declarator.
static Status dropConst(Pass &P, Emitter::Position From, const Node &Head,
                        Cond When, bool InSpecifiers) {
  const Fact *What = TRY(P.Tags.pickFact(Head.Facts, When));
  const Type *Ty = What ? What->Ty : nullptr;
  while (Ty && Ty->isArray())
    Ty = Ty->Inner;
  TokenId Name = Head.token(Role::Declared), Star = NoToken;
  for (const Part &Each : Head.Parts)
    if (!Each.Child && Each.Token < Name && P.wordAt(Each.Token) == word::Star)
      Star = Each.Token;
  if (!Ty || !Ty->Const || InSpecifiers != (Star == NoToken))
    return success();
  int Open = 0;
  bool Found = false;
  for (const Fragment &F : P.Out.take(From)) {
    Word Own = wordOf(P.S, F);
    Open += (Own == word::LBrace || Own == word::LParen) -
            (Own == word::RBrace || Own == word::RParen);
    if (Own && P.Words[Own].trim('_') == "const" &&
        (InSpecifiers ? !Open : Star < F.At && F.At < Name))
      Found = true;
    else
      P.Out.append(F);
  }
  if (!Found)
    return Failure::unsupported(
        Name, "it is constant by its type's name, so it cannot be filled in");
  return success();
}

Status emitSpecifiers(Pass &P, const Slot &List, const Context &Ctx) {
  for (const Node *N : List.Nodes)
    if (N->Kind == NodeKind::Specifiers &&
        TRY(P.Configs.decide(N->When, Ctx.When)))
      TRY(emitParts(P, *N, Ctx));
  return success();
}

Status emitDeclarator(Pass &P, const Node &Head, DeclaredAs As,
                      const Context &Ctx) {
  // Its parameters have a scope of their own.
  std::optional<LocalScopes::Scope> Prototype;
  if (llvm::any_of(Head.Parts, [](const Part &Each) {
        return Each.Child && Each.Child->Nodes[0]->Kind == NodeKind::Parameter;
      }))
    Prototype.emplace(P.Locals, P.Locals.when());
  // A function's definition cannot have a label.
  bool NeedsLabel = !As.Label.empty() && Head.Operator != word::LBrace;
  auto WriteLabel = [&] {
    if (std::exchange(NeedsLabel, false))
      P.Out.text(" __asm__(" + quoted(As.Label) + ") ");
  };
  auto Start = P.Out.position();
  bool AfterName = false;
  int Open = 0;
  for (auto [I, Each] : llvm::enumerate(Head.Parts)) {
    Word Own = Each.Child ? word::None : P.wordAt(Each.Token);
    if (AfterName && !Open && Own == word::Attribute)
      WriteLabel();
    Open += (Own == word::LParen) - (Own == word::RParen);
    AfterName |= Each.Does == Role::Declared;
    if (Each.Does == Role::Declared)
      P.Out.named(Each.Token, As.Name);
    else if (Each.Child && Each.Child->How == Use::Length && !As.Length.empty())
      P.Out.text(std::exchange(As.Length, ""));
    else
      TRY(emitParts(P, Head, Ctx, I, I + 1));
    if (AfterName && Own == word::LSquare && !As.Length.empty() &&
        !Head.Parts[I + 1].Child)
      P.Out.text(std::exchange(As.Length, ""));
  }
  Prototype.reset();
  WriteLabel();
  if (!As.Length.empty() && Head.Operator == word::LSquare)
    return Failure::unsupported(
        Head.token(Role::Declared),
        "an array whose type is a typedef has no place for its length");
  return As.Writable
             ? dropConst(P, Start, Head, Ctx.When, /*InSpecifiers=*/false)
             : success();
}

/// The `#pragma pack` that the rules have to write around it; 0 for none.
Result<unsigned> DeclarationWriter::packing(Cond When) {
  const unsigned *Only = nullptr;
  if (P.Index.packingVaries() && Where != DeclarationScope::Record)
    for (const Node *N : List.Nodes)
      if (N->Kind == NodeKind::Specifiers && N->When.meets(When) &&
          containsKind(*N, NodeKind::Record))
        Only = TRY(P.Configs.pick(P.Tree.packing(N->Begin), When));
  return Only ? *Only : 0;
}

Status DeclarationWriter::beginDeclarator(const Context &Ctx,
                                          const Node *Writable) {
  auto WriteSpecifiers = [&](const Context &How) -> Status {
    auto Start = P.Out.position();
    TRY(emitSpecifiers(P, List, How));
    return Writable
               ? dropConst(P, Start, *Writable, How.When, /*InSpecifiers=*/true)
               : success();
  };
  unsigned Packing = TRY(packing(Ctx.When));
  std::string Specifiers;
  if (List.Nodes.size() > 2 || Now->Count || Writable) {
    auto Start = P.Out.position();
    TRY(WriteSpecifiers(Ctx.with(&Mode::DryRun, true)));
    Specifiers = flatten(P.S, P.Out.take(Start));
  }
  if (!Specifiers.empty() && Now->Open == Specifiers) {
    P.Out.tokenOr(Comma, ", ");
    return success();
  }
  close();
  if (Packing)
    P.Out.directive("#pragma pack(push, " + llvm::Twine(Packing) + ")");
  TRY(WriteSpecifiers(Ctx));
  Now.set(P.Log, {std::move(Specifiers), Packing != 0, Now->Count + 1});
  return success();
}

void DeclarationWriter::close(TokenId Semicolon) {
  if (!Now->Open)
    return;
  P.Out.tokenOr(Semicolon, "; ");
  if (Now->Packed)
    P.Out.directive("#pragma pack(pop)");
  Now.set(P.Log, {.Count = Now->Count});
}

void DeclarationWriter::interrupt() {
  close();
  Now.set(P.Log, {.Count = Now->Count + 1});
}

/// Writes specifiers that stand alone, or a tag's definition that no declarator
/// has brought along.
Status DeclarationWriter::emitLoneSpecifiers(const Node &N,
                                             const Context &Ctx) {
  if (Where == DeclarationScope::Record && !N.Facts.empty())
    return emitAnonymousMember(*this, N, Ctx);
  const Slot *Defined = nullptr;
  for (const Part &Each : N.Parts)
    if (Each.Child && (Each.Child->Nodes[0]->Kind == NodeKind::Record ||
                       Each.Child->Nodes[0]->Kind == NodeKind::Enum))
      Defined = Each.Child;
  bool StandsAlone = N.Operator == word::Semi;
  if (!Defined && !StandsAlone)
    return success();
  P.Split.forEachVariant(Ctx, N.Begin, [&](const Context &Part) -> Status {
    const Node *Body =
        Defined ? TRY(P.Configs.pick(Defined->Nodes, Part.When)) : nullptr;
    const Fact *What =
        Body ? TRY(P.Tags.pickFact(Body->Facts, Part.When)) : nullptr;
    const TagCopy *Own =
        What ? TRY(P.Tags.pick(What->Ty->Own, Part.When)) : nullptr;
    if (Own && P.Configs.covers(*Own->Defined, Part.When))
      return success();
    close();
    if (StandsAlone)
      return beginDeclarator(Part);
    assert(Body && "these specifiers define a tag");
    TRY(emitNode(P, *Body, Part));
    Now.set(P.Log, {.Open = "", .Count = Now->Count + 1});
    return success();
  });
  return success();
}

/// Writes a Declarator or an Initialized node.
Status DeclarationWriter::emitItem(const Node &N, const Context &Ctx) {
  const Slot *Init = N.Kind == NodeKind::Initialized ? N.slot(1) : nullptr;
  const Node *Itself = &N;
  for (const Node *Head : Init ? llvm::ArrayRef<const Node *>(N.slot(0)->Nodes)
                               : llvm::ArrayRef(Itself)) {
    Cond When = Ctx.When & Head->When;
    if (!P.Configs.possible(When))
      continue;
    InitDeclarator D{*this, *Head, Init, Init ? N.Parts[1].Token : NoToken};
    if (Where == DeclarationScope::Record) {
      TRY(emitMember(D, Ctx.within(When)));
      continue;
    }
    Cond Linked = Where == DeclarationScope::File ? When : Cond::never();
    for (auto [What, Has] : Head->Facts)
      if (What->has(Fact::External | Fact::Internal))
        Linked |= Has & When;
    if (P.Configs.possible(Linked))
      emitGlobal(P, D, Ctx.within(Linked));
    if (P.Configs.possible(When - Linked))
      TRY(emitLocal(P, D, Ctx.within(When - Linked)));
  }
  return success();
}

Status DeclarationWriter::emit(const Context &Ctx) {
  for (const Node *N : List.Nodes) {
    Cond When = N->When & Ctx.When;
    if (N->Kind == NodeKind::Specifiers || !P.Configs.possible(When))
      continue;
    if (N->Kind == NodeKind::Separator) {
      Comma = N->Parts[0].Token;
      continue;
    }
    TRY(emitItem(*N, Ctx.within(When)));
    Comma = NoToken;
  }
  for (const Node *N : List.Nodes)
    if (N->Kind == NodeKind::Specifiers &&
        P.Configs.possible(N->When & Ctx.When))
      TRY(emitLoneSpecifiers(*N, Ctx.within(N->When & Ctx.When)));
  return success();
}

Status emitDeclaration(Pass &P, const Node &N, DeclarationScope Where,
                       const Context &Ctx) {
  auto &Writer = P.Log.make<DeclarationWriter>(P, *N.slot(0), Where);
  TRY(Writer.emit(Ctx));
  Writer.close(N.Parts.size() > 1 ? N.Parts[1].Token : NoToken);
  return success();
}

Result<bool> emitLoopDeclaration(Pass &P, const Slot &List,
                                 const Context &Ctx) {
  auto &Writer =
      P.Log.make<DeclarationWriter>(P, List, DeclarationScope::Block);
  TRY(Writer.emit(Ctx));
  if (Writer.isOneDeclaration())
    return true;
  Writer.close();
  return false;
}

} // namespace reconfigure::rewriting
