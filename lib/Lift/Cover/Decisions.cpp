//===- Decisions.cpp - What an observation depends on ---------------------===//
//
// A new observation takes its answers from the tables here, not from the AST.
// The configuration that was parsed is thus always in its cover.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"

namespace reconfigure {

Coverer::Answers Coverer::classes(const Value &Constant, Cond Context) {
  enum : uint64_t { Positive = 1, Zero, Negative, Unsigned, Wide };
  Cond Left = Context & Constant.Known;
  const Integer &Bits = Constant.Bits;
  Answers Result;
  auto Take = [&](uint64_t Class, Cond When) {
    Result.add(Class, Left & When);
    Left -= When;
  };
  Take(Zero, !Bits.nonzero());
  Take(Positive, Bits.equals(Bits.wrap(31, false)));
  Take(Negative, Bits.equals(Bits.wrap(32, true)));
  Take(Unsigned, Bits.equals(Bits.wrap(32, false)));
  Take(Wide + 1, Bits.negative());
  Take(Wide, Left);
  return Result;
}

Coverer::Answers Coverer::identity(const Value &Constant,
                                   const Answers &Otherwise, Cond Context) {
  Answers Result = Otherwise.within(Context - Constant.Known);
  if (auto Values =
          Constant.Bits.values(Context & Constant.Known,
                               Constant.Layout ? MostSizes : MaxVariants)) {
    for (auto [Each, When] : *Values)
      Result.add(asAnswer(Each), When);
  } else {
    Result.add(AnyAnswer, Context & Constant.Known);
    Current->Left.Guesses.push_back({Here, Context & Constant.Known});
  }
  return Result;
}

Coverer::Answers Coverer::answers(const Decision &D, const Frame &F,
                                  Cond Context) {
  auto Truth = [&](Cond When) { return Answers(1, When & Context); };
  auto Lookup = [&](Scopes::Space In) {
    return Names.lookup(Scopes::key(In, D.Subject, D.Owner));
  };
  Answers Result;
  switch (D.What) {
  case Decision::ChildFact:
    return asAnswers(F.Children[D.Subject].Is);
  case Decision::ChildKnown:
    return Truth(integerOf(F.Children[D.Subject]).Known);
  case Decision::ChildClass:
    Result = classes(F.Children[D.Subject].Constant, Context);
    Result.add(F.Children[D.Subject].Identity,
               !F.Children[D.Subject].Constant.Known);
    return Result;
  case Decision::ChildIdentity:
    return identity(F.Children[D.Subject].Constant,
                    F.Children[D.Subject].Identity, Context);
  case Decision::Name:
    for (auto [What, When] : Lookup(Scopes::Ordinary).Facts)
      Result.add(reinterpret_cast<uintptr_t>(Tree.Types.forUses(What)), When);
    return Result;
  case Decision::NameIdentity:
    return identity(Lookup(Scopes::Ordinary).Constant, {}, Context);
  case Decision::IsTypedef:
    for (auto [What, When] : Lookup(Scopes::Ordinary).Facts)
      if (What->Is == Fact::Typedef)
        Result.add(1, When);
    return Result;
  case Decision::Previous:
    return asAnswers(Names.declaredAt(Scopes::key(Scopes::Ordinary, D.Subject),
                                      declarationDepth()));
  case Decision::Linked:
    return asAnswers(Lookup(Scopes::Linked).Facts);
  case Decision::TagName:
    return asAnswers(Lookup(Scopes::Tags).Facts);
  case Decision::TagHere:
    return asAnswers(Names.declaredAt(Scopes::key(Scopes::Tags, D.Subject),
                                      declarationDepth()));
  case Decision::Member:
    return asAnswers(Lookup(Scopes::Members).Facts);
  case Decision::Complete:
    return Truth(Names.complete(D.Owner));
  case Decision::Layout:
    if (std::optional<Answers> Known = layout(D.Owner, Context))
      return *Known;
    if (!F.Measures)
      Current->Left.Guesses.push_back({Here, Context});
    return {AnyAnswer, Context};
  case Decision::Context:
    return D.Subject < F.Context.size() ? F.Context[D.Subject] : Answers();
  case Decision::Present:
    return Truth(S.Tokens[D.Subject].When);
  case Decision::FeatureValue:
    return identity(
        {L.value(L.find(S.spelling(D.Subject)).value_or(0)), Cond::always()},
        {}, Context);
  case Decision::ConstMember:
    return Truth(hasConstMember(D.Owner));
  case Decision::MemberOfType:
    return Truth(hasMemberOfType(D));
  case Decision::NthType:
  case Decision::NthName:
    return nthMember(D, Context);
  case Decision::Feature:
    return identity({L.value(D.Subject), Cond::always()}, {}, Context);
  }
  llvm_unreachable("every kind is handled");
}

/// Whether it is no constant, as in the length of a variable array.
static bool runs(const Parsed &N) {
  return N.Result && N.Result->has(Fact::RunTime);
}

void Coverer::listNameDecisions(const Node &N,
                                llvm::SmallVectorImpl<Decision> &All) {
  const Point &At = Latest->Source.At;
  const Tag *const *NextOwner = N.Fresh->Owners.begin();
  for (const Part &P : N.Parts) {
    if (P.Child)
      continue;
    Word Name = text(P.Token);
    if (S.Tokens[P.Token].FeatureValue && N.Kind != NodeKind::Literal)
      All.push_back({Decision::FeatureValue, P.Token});
    switch (P.Does) {
    case Role::Name: {
      All.push_back({Decision::Name, Name});
      Scopes::Binding Bound = Names.lookup(Scopes::key(Scopes::Ordinary, Name));
      if (const auto *Case = Bound.Facts.at(At); !Case)
        All.push_back({Decision::Linked, Name});
      else if (N.Kind != NodeKind::Name && Case->Value->Is == Fact::Enumerator)
        All.push_back({Decision::NameIdentity, Name});
      break;
    }
    case Role::Declared:
      if (const auto *Record =
              N.Kind == NodeKind::Declarator ? Owner.at(At) : nullptr) {
        All.push_back({Decision::Member, Name, Record->Value});
      } else {
        All.push_back({Decision::Previous, Name});
        if (N.Fresh->Result->has(Fact::External | Fact::Internal))
          All.append({{Decision::Linked, Name}, {Decision::Name, Name}});
      }
      [[fallthrough]];
    case Role::Parameter:
    case Role::Ignored:
      All.push_back({Decision::IsTypedef, Name});
      break;
    case Role::Tag:
      All.push_back(
          {N.Kind == NodeKind::TagHead ? Decision::TagHere : Decision::TagName,
           Name});
      if (N.Kind == NodeKind::TagHead)
        All.push_back({Decision::Complete, 0, N.Fresh->Result->Ty->Own});
      break;
    case Role::Member:
      if (NextOwner != N.Fresh->Owners.end())
        All.append({{Decision::Member, Name, *NextOwner},
                    {Decision::Complete, 0, *NextOwner}});
      if (NextOwner != N.Fresh->Owners.end() && WantsValue && !runs(*N.Fresh))
        All.push_back({Decision::Layout, 0, *NextOwner});
      NextOwner += NextOwner != N.Fresh->Owners.end();
      break;
    default:
      break;
    }
  }
}

void Coverer::listDecisions(const Node &N, const Frame &F,
                            llvm::SmallVectorImpl<Decision> &All) {
  if (N.Kind == NodeKind::Broken)
    return listBrokenDecisions(N, All);
  const Parsed &From = *N.Fresh;
  const Point &At = Latest->Source.At;
  bool Folds = WantsValue && !runs(From) &&
               (N.isExpression() || N.Kind == NodeKind::Operand ||
                N.Kind == NodeKind::Argument);
  bool Computed =
      F.Computed && llvm::all_of(F.Children, [&](const Outcome &Child) {
        return integerOf(Child).Known.holds(At);
      });
  for (uint32_t I = 0; I < F.Children.size(); ++I) {
    if (F.Children[I].Is.empty())
      continue;
    All.push_back({Decision::ChildFact, I});
    Demand Needs =
        I < From.Children.size() ? From.Children[I].Needs : Demand::None;
    if (Folds && Computed)
      All.push_back({Decision::ChildKnown, I});
    if (Needs == Demand::Exact ||
        (Folds && !Computed && N.Kind != NodeKind::Size))
      All.push_back({Decision::ChildIdentity, I});
    else if (Needs == Demand::Class)
      All.push_back({Decision::ChildClass, I});
  }
  for (uint32_t I = 0; I < F.Context.size(); ++I)
    All.push_back({Decision::Context, I});
  listNameDecisions(N, All);
  listMemberDecisions(N, All);
  for (const Type *Measured : From.Measured) {
    const Tag *Held = Measured->held();
    if (Held)
      All.push_back({Decision::Complete, 0, Held});
    if (Held && ((N.Kind == NodeKind::Size && WantsValue) ||
                 N.Kind == NodeKind::FlatList))
      All.push_back({Decision::Layout, 0, Held});
  }
}

template <typename T>
static llvm::ArrayRef<T> keep(llvm::BumpPtrAllocator &Arena,
                              llvm::ArrayRef<T> From) {
  return From.empty() ? llvm::ArrayRef<T>() : From.copy(Arena);
}

const Observation *Coverer::learn(Node &N, const Frame &F,
                                  llvm::ArrayRef<Decision> All) {
  assert(N.Fresh && !N.Fresh->Doubtful &&
         "only what Clang has just shown is learned");
  const Parsed &From = *N.Fresh;
  auto *New = new (Tree.Arena) Observation;
  New->Result = From.Result;
  New->Placed = From.Placed;
  if (N.Kind == NodeKind::Size)
    New->Measured = From.Measured[0];
  New->Declares = keep<Declared>(Tree.Arena, From.Declares);
  New->Owners = keep<const Tag *>(Tree.Arena, From.Owners);
  llvm::SmallVector<const Type *> Converted;
  for (const Parsed::Child &Child : From.Children)
    Converted.push_back(Child.Converted);
  New->Converted = keep<const Type *>(Tree.Arena, Converted);

  bool Measures = N.Kind == NodeKind::Size && From.Measured[0]->held();
  bool Fixed = N.Kind == NodeKind::Size
                   ? !Measures || WantsValue
                   : WantsValue || F.Children.empty() || !From.Result ||
                         !From.Result->Ty->isInteger();
  if (Fixed && N.Kind != NodeKind::Name &&
      !(runs(From) && From.Result->Ty->isInteger()))
    New->Constant = From.Constant;
  New->Layout = Measures || (WantsValue && !From.Owners.empty());
  New->Decisions = keep<Decision>(Tree.Arena, All);
  if (N.Kind == NodeKind::Broken)
    Origins[New] = Latest->Source.At;
  Observation **Last = &N.Observations;
  while (*Last)
    Last = &(*Last)->Next;
  return *Last = New;
}

Cond Coverer::observe(Node &N, Cond Context, const Frame &F) {
  if (Context.isNever())
    return Context;
  Here = position(N);
  // Observations of one node mostly ask the same questions.
  llvm::SmallVector<std::pair<Decision, Answers>, 4> Asked;
  auto Ask = [&](const Decision &D) -> const Answers & {
    for (const auto &[Known, Given] : Asked)
      if (Known.What == D.What && Known.Subject == D.Subject &&
          Known.Owner == D.Owner)
        return Given;
    return Asked.emplace_back(D, answers(D, F, Context)).second;
  };
  Cond Left = Context;
  auto Cover = [&](const Observation *O) {
    Cond When = Left;
    for (const Decision &D : O->Decisions)
      if ((When &= D.Answer ? Ask(D).when(D.Answer) : !Ask(D).domain())
              .isNever())
        return;
    N.Covers.add(O, When);
    if (O->Result)
      N.Facts.add(O->Result, When);
    Left -= When;
  };
  for (const Observation *O = N.Observations; O; O = O->Next)
    Cover(O);
  if (N.Fresh && !N.Fresh->Doubtful && Left.holds(Latest->Source.At)) {
    llvm::SmallVector<Decision, 8> All;
    listDecisions(N, F, All);
    for (Decision &D : All)
      if (const auto *Given = Ask(D).at(Latest->Source.At))
        D.Answer = Given->Value;
    Cover(learn(N, F, All));
  }
  if (!Left.isNever() && N.Kind != NodeKind::Broken)
    Current->Left.Hints.push_back({Here, Left});

  for (const Part &P : N.Parts) {
    if (P.Does == Role::Tag)
      refer(P.Token, Context, /*IsTag=*/true);
    if (P.Does != Role::Name)
      continue;
    Scopes::Binding Bound =
        Names.lookup(Scopes::key(Scopes::Ordinary, text(P.Token)));
    for (auto [What, When] : Bound.Facts)
      if (What->has(Fact::External | Fact::Internal))
        Bound.Local -= When;
    if (!Bound.Local.isNever())
      Names.markNamed(text(P.Token), Context);
    refer(P.Token, Context - Bound.Local);
  }
  labels(N, Context - Left);
  return Context - Left;
}

} // namespace reconfigure
