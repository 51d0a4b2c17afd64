//===- Decls.cpp - Covering declarations ----------------------------------===//

#include "Covers.h"
#include "llvm/Support/SaveAndRestore.h"

namespace reconfigure {

void Coverer::declareName(TokenId At, Role Does, const Facts &Is,
                          const Value &Constant) {
  Word Name = text(At);
  Item &Summary = *Current->Summary;
  unsigned Depth = Does == Role::Parameter ? Names.depth() : declarationDepth();
  if (!Depth)
    (Does == Role::Tag ? Summary.DeclaresTags : Summary.Declares)
        .push_back(Name);
  if (Does == Role::Tag)
    return Names.declare(Scopes::key(Scopes::Tags, Name), Depth, Is);
  Names.declare(Scopes::key(Scopes::Ordinary, Name), Depth, Is, Constant,
                Does == Role::Declared ? At : NoToken);
  Facts Linked;
  for (auto [What, When] : Is)
    if (What->has(Fact::External | Fact::Internal))
      Linked.add(What, When);
  Names.declare(Scopes::key(Scopes::Linked, Name), 0, Linked, Constant);
  if (Depth && !Linked.empty()) {
    Summary.Declares.push_back(Name);
    Summary.LinksInBody = true;
  }
}

static Cases<Placing> placings(const Node &N) {
  Cases<Placing> Result;
  for (auto [O, When] : N.Covers)
    if (O->Placed != Placing())
      Result.add(O->Placed, When);
  return Result;
}

void Coverer::declare(Node &N, const Value &Constant) {
  if (llvm::all_of(N.Covers, [](auto &C) { return C.Value->Declares.empty(); }))
    return;
  for (const Part &P : N.Parts) {
    if (P.Does == Role::None)
      continue;
    Facts Is;
    for (auto [O, When] : N.Covers)
      for (const Declared &Each : O->Declares)
        if (Each.At == P.Token)
          Is.add(Each.What, When);
    if (Is.empty())
      continue;
    if (P.Does != Role::Declared || N.Kind != NodeKind::Declarator ||
        Owner.empty()) {
      declareName(P.Token, P.Does, Is,
                  P.Does == Role::Declared ? Constant : Value());
      continue;
    }
    for (auto [Record, When] : Owner) {
      Names.declare(Scopes::key(Scopes::Members, text(P.Token), Record), 0,
                    Is.within(When));
      Names.addField(Record, {text(P.Token), P.Token, Is.within(When),
                              /*Padding=*/false, placings(N)});
    }
  }
}

/// Makes the members of an anonymous record those of the record around it.
void Coverer::adoptMembers(const Tag *Outer, const Tag *Inner, Cond When,
                           TokenId At) {
  for (const Field &Member : std::vector<Field>(Names.fields(Inner))) {
    Facts Is = Member.Facts.within(When);
    if (!Member.Name) {
      for (auto [What, Nested] : Is)
        if (!Member.Padding)
          adoptMembers(Outer, What->Ty->Own, Nested, At);
      continue;
    }
    Scopes::Key K = Scopes::key(Scopes::Members, Member.Name, Outer);
    if (Cond Twice = Names.lookup(K).Facts.domain() & Is.domain();
        !Twice.isNever())
      Current->Left.Goals.push_back({Member.At, Twice});
    Names.declare(K, 0, Is);
  }
}

Cond Coverer::specifiers(Node &N, Cond Context) {
  Frame F;
  Cond When = generic(N, Context, F);
  for (auto [Record, Inside] : Owner)
    for (auto [What, Present] : N.Facts.within(Inside)) {
      Names.addField(Record, {word::None, position(N), {What, Present}});
      adoptMembers(Record, What->Ty->Own, Present, position(N));
    }
  return When;
}

Cond Coverer::declarator(Node &N, Cond Context, const Answers &Specifiers) {
  Frame F;
  F.Context = {Specifiers};
  bool Prototype = !InFunctionHead && llvm::any_of(N.Parts, [](const Part &P) {
    return P.Child && P.Child->Nodes[0]->Kind == NodeKind::Parameter;
  });
  if (Prototype)
    Names.open();
  Cond All = children(N, Context, F);
  if (Prototype) {
    std::vector<Unused> Ignored;
    Names.close(Ignored);
  }

  // An array's length is the one written, else an earlier declaration's.
  TokenId Name = N.token(Role::Declared);
  Value Length, Earlier;
  for (unsigned I = 0; I < F.Children.size(); ++I)
    if (N.slot(I)->How == Use::Length)
      Length = F.Children[I].Constant;
  if (Name != NoToken && Owner.empty()) {
    Earlier = Names.lookup(Scopes::key(Scopes::Linked, text(Name))).Constant;
    if (Cond Both = Earlier.Known & Length.Known & All; !Both.isNever())
      F.Context.emplace_back(1, Both - Earlier.Bits.equals(Length.Bits));
    else
      F.Context.emplace_back();
  }
  Cond When = observe(N, All, F);
  for (auto [O, Covered] : N.Covers) {
    const Fact *What = O->Result;
    if (O->Constant)
      N.Constant.set({Integer(*O->Constant), Cond::always()}, Covered);
    if (What->has(Fact::External | Fact::Internal))
      N.Constant.set(Earlier, Covered & Earlier.Known);
    if (What->Ty->Is == Type::OpenArray)
      N.Constant.set(Length, Covered & Length.Known);
    if (What->has(Fact::Tentative) && !What->has(Fact::Defined) &&
        What->Ty->Own && !Names.depth())
      Current->Tentative.push_back({{Name, Covered}, What->Ty->Own});
    if ((What->Ty->VariablyModified || What->has(Fact::Cleanup)) &&
        What->Is != Fact::Function && declarationDepth() && Owner.empty())
      Protected.push_back({Name, Covered, What->has(Fact::Cleanup)});
  }
  declare(N, N.Constant);
  if (Name == NoToken)
    for (auto [Record, Inside] : Owner)
      Names.addField(Record, {word::None, position(N), N.Facts.within(Inside),
                              /*Padding=*/true});
  return When;
}

Cond Coverer::initialized(Node &N, Cond Context, const Answers &Specifiers) {
  Cond Declared, Unsized;
  Target For;
  for (Node *Head : N.slot(0)->Nodes) {
    Cond Free = (Context - Declared) & Head->Syntax;
    Cond Inherits = Names
                        .lookup(Scopes::key(Scopes::Linked,
                                            text(Head->token(Role::Declared))))
                        .Constant.Known;
    Declared |=
        visit(*Head, Free, [&] { return declarator(*Head, Free, Specifiers); });
    N.Facts.add(Head->Facts);
    // Its initializer gives the length, unless an earlier declaration did.
    if (Head->Operator == word::LSquare)
      Unsized |= Names.depth() ? Head->When : Head->When - Inherits;
    For.Length.set(Head->Constant, Head->When - Unsized);
  }
  for (auto [What, When] : N.Facts)
    For.Is.add(
        Tree.Types.fact({What->Ty, Fact::Object, What->Flags & Fact::Static}),
        When);
  Outcome Init = slot(*N.slot(1), Declared, &For);

  N.Constant = For.Length;
  for (auto [What, When] : N.Facts) {
    bool Folds = What->Ty->Const && What->Ty->isInteger() &&
                 !What->has(Fact::Weak) &&
                 !llvm::StringRef(What->Ty->Text).contains("volatile");
    Value Own = Init.Constant;
    if (Folds)
      Own.Bits = What->Ty->Is == Type::Boolean
                     ? Integer(Own.Bits.nonzero())
                     : Own.Bits.wrap(What->Ty->Bits, What->Ty->Signed);
    N.Constant.set(Own, Folds                             ? When
                        : What->Ty->Is == Type::OpenArray ? When & Unsized
                                                          : Cond::never());
  }
  if (!N.Constant.Known.isNever() || !Unsized.isNever())
    for (Node *Head : N.slot(0)->Nodes)
      if (TokenId Name = Head->token(Role::Declared); !Head->When.isNever())
        declareName(Name, Role::Declared, Head->Facts,
                    Head->Constant = N.Constant);
  return Init.When;
}

Cond Coverer::declarators(Slot &List, Cond Context) {
  Answers Specifiers;
  // Before anything; before a declarator; after one; after lone specifiers.
  Cond Start = Context, Open, Done, Alone;
  Cond All = tile(List, Context, [&](Node &N, Cond Free) {
    if (N.Kind == NodeKind::Specifiers) {
      Free &= Start;
      // Whether they stand alone is part of what they are.
      Cond Followed = R.any(N.End, List.End);
      Free &= N.Operator == word::Semi ? !Followed : Followed;
      Cond When = visit(N, Free, [&] { return specifiers(N, Free); });
      Specifiers.add(asAnswers(N.Covers));
      (N.Operator == word::Semi ? Alone : Open) |= When;
      Start -= When;
      return When;
    }
    if (N.Kind == NodeKind::Separator) {
      Cond When = node(N, Free & Done);
      Done -= When;
      Open |= When;
      return When;
    }
    Free &= Open | (Start - R.any(List.Begin, N.Begin));
    Cond When = visit(N, Free, [&] {
      return N.Kind == NodeKind::Declarator ? declarator(N, Free, Specifiers)
                                            : initialized(N, Free, Specifiers);
    });
    Start -= When;
    Open -= When;
    Done |= When;
    return When;
  });
  return All & (Done | Alone);
}

Cond Coverer::function(Node &N, Cond Context) {
  Names.open();
  InFunctionHead = true;
  Cond When = declarators(*N.slot(0), Context);
  InFunctionHead = false;
  Returns = {};
  for (const Node *Head : N.slot(0)->Nodes)
    for (auto [What, Covered] :
         Head->Kind == NodeKind::Declarator ? Head->Facts : Facts()) {
      N.Facts.add(What, Covered & When);
      Returns.add(Tree.Types.fact({What->Ty->Inner}), Covered);
    }
  statements(*N.slot(1), When);
  closeFunction(N.End - 1);
  Names.close(Current->Summary->UnusedLocals);
  return When;
}

Cond Coverer::record(Node &N, Cond Context) {
  llvm::SaveAndRestore Value(WantsValue, false);
  Outcome Head = slot(*N.slot(0), Context);
  Cases<const Tag *> Records;
  for (auto [What, When] : Head.Is)
    Records.add(What->Ty->Own, When);
  {
    llvm::SaveAndRestore Inside(Owner, Records);
    tile(*N.slot(1), Head.When,
         [&](Node &Member, Cond Free) { return node(Member, Free); });
  }

  // Only the last member can be a flexible array.
  Frame F{{Head}, {{}}};
  for (auto [Record, When] : Records) {
    Cond Flexible, Named;
    for (const Field &Member : Names.fields(Record))
      for (auto [What, Present] : Member.Facts.within(When)) {
        bool Open = What->Ty->Is == Type::IncompleteArray;
        F.Context[0].set(1, Present & (Open ? Flexible | !Named : Flexible));
        (Open ? Flexible : Named) |= Present;
      }
  }
  Cond When = observe(N, Head.When, F);
  for (auto [What, Covered] : N.Facts) {
    if (Cases<Placing> Own = placings(N).within(Covered); !Own.empty())
      Names.addField(What->Ty->Own,
                     {word::None, N.slot(1)->End, {}, /*Padding=*/true, Own});
    Names.declare(Scopes::key(Scopes::Members, word::None, What->Ty->Own), 0,
                  {What, Covered});
  }
  return When;
}

/// One that fails is an error, but leaves the nodes around it whole.
Cond Coverer::assertion(Node &N, Cond Context) {
  size_t Guesses = Current->Left.Guesses.size();
  Frame F;
  Cond When = generic(N, Context, F), Fails;
  for (auto [O, Covered] : N.Covers)
    if (O->Constant == 0)
      Fails |= Covered;
  for (const Occurrence &Guess :
       llvm::drop_begin(Current->Left.Guesses, Guesses))
    Fails -= Guess.When;
  if (!Fails.isNever())
    Current->Left.Suspicions.push_back(
        {N.Parts.back().Token, Fails, position(N)});
  return When;
}

Cond Coverer::enumeration(Node &N, Cond Context) {
  // A chain of optional enumerators makes BDDs of cubic size in all.
  constexpr size_t MostNodes = 1'500'000;
  llvm::SaveAndRestore Outside(Owner, {});
  llvm::SaveAndRestore Wanted(WantsValue, false);
  Outcome Head = slot(*N.slot(0), Context);
  Value Next{Integer(0), Head.When};
  size_t Nodes = L.nodes();
  // The enum's type depends on which of these limits its values pass.
  bool Packed = N.Operator == word::Attribute || N.Parts.size() > 4 ||
                N.slot(0)->Nodes[0]->Parts.size() > 2;
  llvm::SmallVector<int64_t> Limits{0, INT32_MAX + 1LL, UINT32_MAX + 1LL,
                                    INT32_MIN};
  if (Packed)
    Limits.append({128, 256, 32768, 65536, -128, -32768});
  llvm::SmallVector<Cond> Passed(Limits.size());
  Cond Any;
  alternate(*N.slot(1), Head.When, [&](Node &Item, Cond Free) {
    return visit(Item, Free, [&] {
      if (Item.Kind == NodeKind::Separator)
        return Free;
      Frame F;
      Cond All = children(Item, Free, F);
      Value Own = F.Children.empty() ? Next : integerOf(F.Children.back());
      Own.Known &= L.nodes() - Nodes > MostNodes && !Own.Bits.isConstant()
                       ? Cond::never()
                       : All;
      Own.Bits = Own.Bits.given(Own.Known);
      // Only a value that is no int changes its type.
      F.Context.push_back(
          classes(Own, All - Own.Bits.equals(Own.Bits.wrap(32, true))));
      Cond When = observe(Item, All, F);
      declare(Item, Item.Constant = Own);
      for (auto [Limit, Where] : llvm::zip(Limits, Passed))
        Where |= Own.Known & (Limit > 0 ? !Own.Bits.less(Integer(Limit))
                                        : Own.Bits.less(Integer(Limit)));
      Next.set({Own.Bits + Integer(1), Own.Known, Own.Layout}, Free);
      Any |= Free;
      return When;
    });
  });

  Frame F{{Head}, {{1, Any}}};
  for (Cond Where : Passed)
    F.Context.emplace_back(1, Where);
  Cond When = observe(N, Head.When, F);
  for (auto [What, Covered] : N.Facts) {
    Names.declare(Scopes::key(Scopes::Members, word::None, What->Ty->Own), 0,
                  {What, Covered});
    if (Word Name = What->Ty->Own->Name)
      Names.declare(Scopes::key(Scopes::Tags, Name), declarationDepth(),
                    {What, Covered});
  }
  return When;
}

} // namespace reconfigure
