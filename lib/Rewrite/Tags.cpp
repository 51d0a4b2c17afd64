//===- Tags.cpp - The copies of a struct, union or enum -------------------===//
//
// Each copy is defined where the first of its definitions is, with the members
// of them all. Any later definition becomes a mere mention of it.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

llvm::MutableArrayRef<TagCopy> Rules::tagCopies(const Tag *Of) {
  auto [It, New] = Tags.try_emplace(Of);
  std::vector<TagCopy> &All = It->second;
  if (!New)
    return All;
  Cond System, Own;
  if (auto Fields = Tree.Fields.find(Of); Fields != Tree.Fields.end())
    for (const Field &Member : Fields->second)
      System |=
          S.Tokens[Member.At].Included ? Member.Facts.domain() : Cond::never();
  std::vector<Cond> By = TagCuts.lookup(Of);
  for (const Definition &Each : Definitions.lookup(Of)) {
    Own |= Each.When;
    for (auto [What, When] : Each.Body->Facts)
      if (Each.Body->Facts.size() > 1 ||
          What != Definitions[Of][0].Body->Facts[0].Value)
        By.push_back(When);
  }
  if (Of->Keyword == word::Enum && Of->Site == NoToken && !Own.isNever())
    for (const Item *Each : TagDeclarers.lookup(Of->Name))
      System |= S.Tokens[Each->Root->Begin].Included ? Each->Root->When - Own
                                                     : Cond::never();
  By.push_back(System);

  // Only where it is defined does one copy differ from another.
  llvm::SmallVector<Cond> Parts{Own.isNever() ? Cond::always() : Own | System};
  for (Cond Cut : Own.isNever() ? std::vector<Cond>() : By)
    for (size_t I = 0, Count = Parts.size(); I < Count; ++I)
      if (possible(Parts[I] & Cut) && possible(Parts[I] - Cut)) {
        Parts.push_back(Parts[I] - Cut);
        Parts[I] &= Cut;
      }
  // A merged record has a member for each copy, in this order, in every unit.
  Valid.logic().sort(Parts);
  Parts[0] |= !(Own | System);
  size_t Before = Undos.size();
  for (Cond When : Parts) {
    bool FromSystem = Own.isNever() || possible(When & System);
    bool Rivals =
        Of->Name && TagsNamed.lookup(Of->Name) > 1 &&
        !covers(Own, Of->Site == NoToken ? Cond::always() : ScopeContext);
    llvm::StringRef Plain = Of->Name ? Words[Of->Name] : "anonymous";
    bool Renames = Of->Name ? !FromSystem && (Parts.size() > 1 || Rivals)
                            : NeedsName.contains(Of);
    All.push_back({When, Renames ? fresh(Plain, Plain) : Words[Of->Name],
                   FromSystem,
                   FromSystem && !Own.isNever() ? When : Cond::never()});
  }
  Undos.resize(Before);
  return All;
}

TagCopy *Rules::pickTag(const Tag *Of, Cond Context) {
  llvm::MutableArrayRef<TagCopy> All = tagCopies(Of);
  if (All.size() == 1)
    return All.data();
  Cases<TagCopy *> Parts;
  for (TagCopy &Each : All)
    Parts.add(&Each, Each.When);
  TagCopy *const *Only = pick(Parts, Context);
  return Only ? *Only : nullptr;
}

void Rules::tagName(const Node &N, TokenId At, Cond Context) {
  Cases<const Tag *> Meant;
  for (auto [O, When] : N.Covers) {
    const Fact *What = N.Kind == NodeKind::TagHead ? O->Result : nullptr;
    for (const Decision &D : O->Decisions)
      if (D.What == Decision::TagName && D.Subject == wordAt(At) && D.Answer)
        What = reinterpret_cast<const Fact *>(
            D.Answer); // NOLINT(performance-no-int-to-ptr)
    for (const Declared &Each : O->Declares)
      if (wordAt(Each.At) == wordAt(At) && Each.What->Is == Fact::TagName)
        What = Each.What;
    Meant.add(What ? What->Ty->Own : nullptr, When);
  }
  Cases<llvm::StringRef> Names;
  for (auto [Of, When] : Meant.within(Context)) {
    if (!Of)
      Names.add(S.spelling(At), When);
    for (const TagCopy &Part : Of ? tagCopies(Of) : llvm::ArrayRef<TagCopy>())
      Names.add(Part.Name, When & Part.When);
  }
  if (const llvm::StringRef *Name = pick(Names, Context))
    named(At, *Name);
}

void Rules::definition(const Node &N, Cond Context) {
  const Fact *What = pickFact(N.Facts, Context);
  const Tag *Of = What ? What->Ty->Own : nullptr;
  TagCopy *Part = Of ? pickTag(Of, Context) : nullptr;
  if (!Part)
    return;
  TokenId Keyword = firstToken(N, Context);
  if (How.Dry && (Of->Name || !InExpression))
    return text(Words[Of->Keyword] + " #" + llvm::Twine(Of->Index) + "/" +
                llvm::Twine(Part - tagCopies(Of).data()));
  if (covers(Part->Defined, Context) && !AnonymousIn &&
      (Of->Name || !InExpression)) {
    Dirty |= !Of->Name && NeedsName.insert(Of).second;
    token(Keyword);
    return text(" " + Part->Name + " ");
  }

  // A tag in an expression is written wherever the expression is.
  Cond Whole = (InExpression && !Of->Name) || AnonymousIn
                   ? Context
                   : Part->When & ScopeContext,
       Defined;
  for (const Definition &Each : Definitions[Of])
    Defined |= Each.When;
  Whole &= Defined;
  change(Part->Defined, Part->Defined | Whole);
  Checkpoint Start = checkpoint();
  size_t Known = Wanted.size();
  if (N.Kind == NodeKind::Enum)
    enumeration(N, What->Ty, *Part, Whole);
  else
    record(N, Of, *Part, Whole);
  if (!Split || (InExpression && !Of->Name)) {
    Wanted.resize(Known);
    return;
  }

  // It needs more copies, which the next pass will have.
  Wanted.push_back(*std::exchange(Split, std::nullopt));
  std::vector<Cond> By(Wanted.begin() + ptrdiff_t(Known), Wanted.end());
  Wanted.resize(Known);
  rollBack(Start);
  llvm::SmallVector<Cond> Parts;
  for (const TagCopy &Each : tagCopies(Of))
    Parts.push_back(Each.When & Defined);
  llvm::append_range(By, TagCuts.lookup(Of));
  unsigned Limit = Seen.count(Of) && !TooMany.contains(Of)
                       ? Options.MaxLayouts
                       : Options.MaxVariants;
  for (Cond Cut : By)
    for (size_t I = 0, Count = Parts.size(); I < Count && Count <= Limit; ++I)
      if (possible(Parts[I] & Cut) && possible(Parts[I] - Cut)) {
        Parts.push_back(Parts[I] - Cut);
        Parts[I] &= Cut;
      }
  if (Parts.size() == tagCopies(Of).size() ||
      (Parts.size() > Limit && Limit == Options.MaxVariants &&
       (!Seen.count(Of) || TooMany.contains(Of))))
    return cannot(Keyword, "this definition has too many variants");
  Dirty = true;
  if (Parts.size() > Limit) {
    TooMany.insert(Of);
    TagCuts.erase(Of);
    Restart = true;
  } else {
    for (Cond Cut : By)
      refine(TagCuts[Of], Cut);
  }
  token(Keyword);
}

} // namespace reconfigure
