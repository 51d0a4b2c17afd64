//===- Errors.cpp - Where a compiler error holds --------------------------===//
//
// A Broken node is only tokens, so its decisions err on the wide side: too many
// cost parses, but too few would blame configurations that compile. Where the
// original source shows that there were too few after all, split() adds one.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"
#include "llvm/ADT/SetVector.h"

namespace reconfigure {

Cond Coverer::broken(Node &N, Cond Context) {
  Frame F;
  F.Context = {asAnswers(Returns)};
  Cond When = observe(N, Context, F);
  if (!When.isNever())
    Current->Left.Errors.push_back({{N.Begin, When}, N.Operator, &N});
  return When;
}

/// Nothing is known of its structure, so anything that its names reach counts.
void Coverer::listBrokenDecisions(const Node &N,
                                  llvm::SmallVectorImpl<Decision> &All) {
  const Point &At = Latest->Source.At;
  for (TokenId T : N.Fresh->Related)
    All.push_back({Decision::Present, T});
  for (unsigned Feature : Splits.lookup(&N))
    All.push_back({Decision::Feature, Feature});
  if (Word Name = N.Fresh->Undeclared)
    return All.push_back({Decision::Name, Name});

  llvm::SmallSetVector<const Tag *, 8> Reached;
  auto Reach = [&](Scopes::Key K) {
    Scopes::Binding Bound = Names.lookup(K);
    if (const auto *Case = Bound.Facts.at(At))
      Reached.insert(Case->Value->Ty->Tags.begin(),
                     Case->Value->Ty->Tags.end());
    return Bound.Constant.Known.holds(At);
  };
  if (const auto *Record = Owner.at(At))
    Reached.insert(Record->Value);
  for (const Type *Named : N.Fresh->Measured)
    Reached.insert(Named->Tags.begin(), Named->Tags.end());
  bool Measures = false, Assigns = false;
  llvm::SmallSetVector<Word, 8> Mentioned;
  for (const Part &P : N.Parts) {
    Word Name = text(P.Token),
         Before = &P == N.Parts.data() ? word::None : text((&P)[-1].Token);
    Measures |= Name == word::Sizeof ||
                S.spelling(P.Token).contains("offsetof") ||
                S.spelling(P.Token).contains("lignof");
    Assigns |= Name == word::Assign;
    if (Name == word::Return)
      All.push_back({Decision::Context, 0});
    if (S.Tokens[P.Token].FeatureValue)
      All.push_back({Decision::FeatureValue, P.Token});
    if (!S.Tokens[P.Token].isIdentifier())
      continue;
    Mentioned.insert(Name);
    if (Before >= word::Struct && Before <= word::Enum) {
      All.append({{Decision::TagName, Name}, {Decision::TagHere, Name}});
      Reach(Scopes::key(Scopes::Tags, Name));
    } else if (Before != word::Dot && Before != word::Arrow) {
      All.append({{Decision::Name, Name},
                  {Decision::Previous, Name},
                  {Decision::Linked, Name}});
      if (Reach(Scopes::key(Scopes::Ordinary, Name)) &&
          N.Fresh->DependsOnValues)
        All.push_back({Decision::NameIdentity, Name});
    }
  }
  for (size_t I = 0; I < Reached.size(); ++I) {
    const Tag *Record = Reached[I];
    All.push_back({Decision::Complete, 0, Record});
    if (Measures && N.Fresh->DependsOnValues)
      All.push_back({Decision::Layout, 0, Record});
    if (Assigns && N.Fresh->DependsOnValues)
      All.push_back({Decision::ConstMember, 0, Record});
    // A value may be cast to a union, or passed for a transparent one.
    if (Record->Keyword == word::Union && N.Fresh->DependsOnValues)
      for (const Type *Named : N.Fresh->Measured)
        All.push_back(memberOfType(Record, Named));
    for (Word Name : Mentioned) {
      All.push_back({Decision::Member, Name, Record});
      Reach(Scopes::key(Scopes::Members, Name, Record));
    }
  }
  listPlacementDecisions(N, Reached.getArrayRef(), All);
}

/// In `{"depth", 0}` the error depends on what the record's first two members
/// are, though no token names them.
void Coverer::listPlacementDecisions(const Node &N,
                                     llvm::ArrayRef<const Tag *> Reached,
                                     llvm::SmallVectorImpl<Decision> &All) {
  const Point &At = Latest->Source.At;
  llvm::SmallSetVector<const Tag *, 4> Initialized;
  auto Add = [&](const Facts &Is, Fact::Kind Wanted) {
    if (const auto *Case = Is.at(At); Case && Case->Value->Is == Wanted)
      if (const Tag *Held = Case->Value->Ty->held())
        Initialized.insert(Held);
  };
  uint32_t Positional = 0;
  bool Designates = false, ResumesAfterDesignator = false;
  // For each open bracket, whether it starts an initializer list.
  llvm::SmallVector<bool> Open;
  Word Before = word::None;
  for (const Part &P : N.Parts) {
    Word W = text(P.Token);
    bool InList = !Open.empty() && Open.back();
    if (InList && (Before == word::LBrace || Before == word::Comma)) {
      bool Designator = W == word::Dot || W == word::LSquare;
      Positional += !Designator;
      Designates |= W == word::Dot;
      ResumesAfterDesignator |=
          Designates && !Designator && Before == word::Comma;
    }
    if (W == word::LBrace)
      Open.push_back(InList || Before == word::Assign ||
                     Before == word::RParen);
    else if (W == word::LParen || W == word::LSquare)
      Open.push_back(false);
    else if (W >= word::LParen && W <= word::RSquare && !Open.empty())
      Open.pop_back();
    else if (Before >= word::Struct && Before <= word::Enum)
      Add(Names.lookup(Scopes::key(Scopes::Tags, W)).Facts, Fact::TagName);
    else if (S.spelling(P.Token).contains("typeof"))
      Initialized.insert(Reached.begin(), Reached.end());
    else if (S.Tokens[P.Token].isIdentifier())
      Add(Names.lookup(Scopes::key(Scopes::Ordinary, W)).Facts, Fact::Typedef);
    Before = W;
  }
  if (!Positional || !(N.Fresh->DependsOnValues || Designates))
    return;
  for (size_t I = 0; I < Initialized.size(); ++I) {
    const Tag *Record = Initialized[I];
    uint32_t Present = 0;
    for (const Field &Member : Names.fields(Record))
      if (!Member.Padding && Member.Facts.at(At) &&
          (Present++ < Positional || Designates))
        Add(Member.Facts, Fact::Object);
    // One past the last says that there are no more.
    uint32_t Asked = ResumesAfterDesignator ? Present + 1
                                            : std::min(Positional, Present + 1);
    for (uint32_t Nth = 0; Nth < Asked; ++Nth) {
      All.push_back({Decision::NthType, Nth, Record});
      if (ResumesAfterDesignator)
        All.push_back({Decision::NthName, Nth, Record});
    }
  }
}

const Point &Coverer::origin(const Node &N, const Point &At) const {
  assert(N.Kind == NodeKind::Broken && N.Covers.at(At) && "it holds there");
  return Origins.find(N.Covers.at(At)->Value)->second;
}

void Coverer::split(Node &N, unsigned Feature) {
  Splits[&N].push_back(Feature);
  for (Observation *O = N.Observations; O; O = O->Next) {
    llvm::SmallVector<Decision> All(O->Decisions);
    All.push_back(
        {Decision::Feature, Feature, nullptr, asAnswer(Origins[O][Feature])});
    O->Decisions = llvm::ArrayRef(All).copy(Tree.Arena);
  }
  // The nodes that other parses add there know no more of the cause than it
  // did.
  overrule(N);
}

void Coverer::overrule(const Node &N) {
  Overruling.insert(&N);
  Stale = true;
}

} // namespace reconfigure
