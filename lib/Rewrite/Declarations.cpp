//===- Declarations.cpp - One declaration into as many as it needs --------===//
//
//     number a, b = 1;    =>    number_1 a; number_2 a_1; number_1 b = 1; ...
//
// Each declarator is written once for each of its copies. Neighbours that come
// out with the same specifiers stay in one declaration. What a copy is depends
// on the scope: see Globals.cpp, Locals.cpp and Records.cpp.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

void Rules::specifiers(const Slot &List, Cond Context) {
  for (const Node *N : List.Nodes)
    if (N->Kind == NodeKind::Specifiers && decide(N->When, Context))
      parts(*N, Context);
}

/// Writes the specifiers, or a comma if the open declaration has the same.
void Rules::startLine(Line &L, Cond Context, const Node *Unconst) {
  auto Write = [&] {
    size_t Start = Out.size();
    specifiers(L.List, Context);
    if (Unconst && !failed())
      dropConst(Start, *Unconst, Context, /*InSpecifiers=*/true);
    return Start;
  };
  const unsigned *Packing = nullptr;
  for (const Node *N : L.List.Nodes)
    if (PackingVaries && L.Where != Scope::Record &&
        N->Kind == NodeKind::Specifiers && N->When.meets(Context) &&
        contains(*N, NodeKind::Record))
      Packing = pick(Tree.packing(N->Begin), Context);
  std::string Key;
  if (L.List.Nodes.size() > 2 || L.Count || Unconst) {
    llvm::SaveAndRestore Dry(How.Dry, true);
    Key = flatten(S, take(Write()));
  }
  if (failed())
    return;
  if (L.Open && !Key.empty() && *L.Open == Key) {
    if (L.Comma == NoToken)
      text(", ");
    else
      token(L.Comma);
    return;
  }
  endLine(L);
  if (Packing && *Packing)
    write(Fragment::Directive, NoToken,
          "#pragma pack(push, " + llvm::Twine(*Packing) + ")");
  change(L.Packed, Packing && *Packing);
  Write();
  change(L.Open, std::optional(Key));
  change(L.Count, L.Count + 1);
}

void Rules::endLine(Line &L, TokenId Semicolon) {
  if (!L.Open)
    return;
  if (Semicolon == NoToken)
    text("; ");
  else
    token(Semicolon);
  if (L.Packed)
    write(Fragment::Directive, NoToken, "#pragma pack(pop)");
  change(L.Open, {});
}

/// \p Length, if given, replaces an array's own.
void Rules::declarator(const Node &Head, Cond Context, const Copy &As,
                       llvm::StringRef Length) {
  bool Labelled = As.Label.empty() || Head.Operator == word::LBrace,
       AfterName = false;
  auto Label = [&] {
    if (!std::exchange(Labelled, true))
      text(" __asm__(" + quoted(As.Label) + ") ");
  };
  size_t Start = Out.size();
  auto Write = [&] {
    int Open = 0;
    for (size_t I = 0; I < Head.Parts.size() && !failed(); ++I) {
      const Part &P = Head.Parts[I];
      Word Own = P.Child ? word::None : wordAt(P.Token);
      if (AfterName && !Open && Own == word::Attribute)
        Label();
      Open += (Own == word::LParen) - (Own == word::RParen);
      AfterName |= P.Does == Role::Declared;
      if (P.Does == Role::Declared)
        named(P.Token, As.Name);
      else if (P.Child && P.Child->How == Use::Length && !Length.empty())
        text(std::exchange(Length, ""));
      else
        parts(Head, Context, I, I + 1);
      if (AfterName && Own == word::LSquare && !Length.empty() &&
          !Head.Parts[I + 1].Child)
        text(std::exchange(Length, ""));
    }
  };
  // Its parameters have a scope of their own.
  if (llvm::any_of(Head.Parts, [](const Part &P) {
        return P.Child && P.Child->Nodes[0]->Kind == NodeKind::Parameter;
      }))
    inScope(ScopeContext, Write);
  else
    Write();
  Label();
  if (!Length.empty() && Head.Operator == word::LSquare)
    cannot(Head.token(Role::Declared),
           "an array whose type is a typedef has no place for its length");
  if (As.Filled && !failed())
    dropConst(Start, Head, Context, /*InSpecifiers=*/false);
}

static bool isConst(llvm::StringRef Spelling) {
  return Spelling.trim('_') == "const";
}

/// Makes the declared object writable, so that it can be filled in.
void Rules::dropConst(size_t From, const Node &Head, Cond Context,
                      bool InSpecifiers) {
  const Fact *What = pickFact(Head.Facts, Context);
  const Type *Ty = What ? What->Ty : nullptr;
  while (Ty && Ty->isArray())
    Ty = Ty->Inner;
  TokenId Name = Head.token(Role::Declared), Star = NoToken;
  for (const Part &P : Head.Parts)
    if (!P.Child && P.Token < Name && wordAt(P.Token) == word::Star)
      Star = P.Token;
  if (!Ty || !Ty->Const || InSpecifiers != (Star == NoToken))
    return;
  int Open = 0;
  size_t Size = Out.size();
  Out.erase(std::remove_if(
                Out.begin() + ptrdiff_t(From), Out.end(),
                [&](const Fragment &F) {
                  Word Own =
                      F.What == Fragment::Token ? wordAt(F.At) : word::None;
                  Open += (Own == word::LBrace || Own == word::LParen) -
                          (Own == word::RBrace || Own == word::RParen);
                  return Own && isConst(Words[Own]) &&
                         (InSpecifiers ? !Open : Star < F.At && F.At < Name);
                }),
            Out.end());
  if (Out.size() == Size)
    cannot(Name,
           "it is constant by its type's name, so it cannot be filled in");
}

/// Writes specifiers that stand alone, and the tag definitions that no
/// declarator's line has written.
void Rules::leftoverTags(Line &L, Cond Context) {
  for (const Node *N : L.List.Nodes) {
    Cond When = N->When & Context;
    if (N->Kind != NodeKind::Specifiers || !possible(When))
      continue;
    if (L.Where == Scope::Record && !N->Facts.empty()) {
      anonymousMember(L, *N, When);
      continue;
    }
    const Slot *Defined = nullptr;
    for (const Part &P : N->Parts)
      if (P.Child && (P.Child->Nodes[0]->Kind == NodeKind::Record ||
                      P.Child->Nodes[0]->Kind == NodeKind::Enum))
        Defined = P.Child;
    if (!Defined && N->Operator != word::Semi)
      continue;
    forEachVariant(When, N->Begin, [&](Cond Part) {
      const Node *Body = Defined ? pick(Defined->Nodes, Part) : nullptr;
      const Fact *What = Body ? pickFact(Body->Facts, Part) : nullptr;
      const TagCopy *Own = What ? pickTag(What->Ty->Own, Part) : nullptr;
      if (failed() || (Own && covers(Own->Defined, Part)))
        return;
      endLine(L);
      if (N->Operator == word::Semi)
        return startLine(L, Part);
      node(*Body, Part);
      change(L.Open, std::optional<std::string>(""));
      change(L.Count, L.Count + 1);
    });
  }
}

bool Rules::declarators(const Slot &List, Cond Context, Scope Where,
                        TokenId Semicolon) {
  // What is undone later may refer to it.
  Line &L = Lines.emplace_back(Line{List, Where});
  for (const Node *N : List.Nodes) {
    Cond When = N->When & Context;
    if (N->Kind == NodeKind::Specifiers || failed() || !possible(When))
      continue;
    if (N->Kind == NodeKind::Separator) {
      L.Comma = N->Parts[0].Token;
      continue;
    }
    const Slot *Init = N->Kind == NodeKind::Initialized ? N->slot(1) : nullptr;
    L.Assign = Init ? N->Parts[1].Token : NoToken;
    for (const Node *Head :
         Init ? llvm::ArrayRef<const Node *>(N->slot(0)->Nodes)
              : llvm::ArrayRef(N)) {
      Cond Here = When & Head->When;
      if (!possible(Here))
        continue;
      Cond Linked = Where == Scope::File ? Here : Cond::never();
      for (auto [What, Has] : Head->Facts)
        Linked |= What->has(Fact::External | Fact::Internal) ? Has & Here
                                                             : Cond::never();
      if (Where == Scope::Record)
        member(L, *Head, Here);
      if (Where != Scope::Record && possible(Linked))
        global(L, *Head, Init, Linked);
      if (Where == Scope::Block && possible(Here - Linked))
        local(L, *Head, Init, Here - Linked);
    }
    L.Comma = NoToken;
  }
  leftoverTags(L, Context);
  if (Semicolon == NoToken && L.Count == 1 && L.Open && Where == Scope::Block &&
      !L.Packed)
    return true;
  endLine(L, Semicolon);
  return false;
}

} // namespace reconfigure
