//===- TagTable.cpp - The copies of each record and enum ------------------===//

#include "Copies/TagTable.h"

namespace reconfigure::rewriting {

Cond TagTable::whenInSystemHeader(const Tag *Of) const {
  Cond System, Own = Index.whenDefined(Of);
  for (const Field &Member : Tree.fields(Of))
    if (Index.S.Tokens[Member.At].Included)
      System |= Member.Facts.domain();
  if (Of->Keyword == word::Enum && Of->Site == NoToken)
    for (const Item *Each : Index.tagDeclarers(Of->Name))
      if (Index.isIncluded(*Each))
        System |= Each->Root->When - Own;
  return System;
}

llvm::MutableArrayRef<TagCopy> TagTable::copies(const Tag *Of) {
  auto [It, New] = Copies.try_emplace(Of);
  std::vector<TagCopy> &All = It->second;
  if (!New)
    return All;
  const Lexicon &Words = *Index.S.Words;
  Cond Own = Index.whenDefined(Of);
  if (Own.isNever()) {
    All.push_back({Cond::always(), Words[Of->Name], /*System=*/true});
    return All;
  }

  // Only where it is defined does one copy differ from another.
  Cond System = whenInSystemHeader(Of);
  llvm::SmallVector<Cond> Parts{Own | System};
  for (Cond By : Plan.splits(Of))
    Configs.partition(Parts, By);
  llvm::ArrayRef<UnitIndex::Definition> Bodies = Index.definitions(Of);
  for (const UnitIndex::Definition &Each : Bodies)
    for (auto [What, When] : Each.Body->Facts)
      if (Each.Body->Facts.size() > 1 || What != Bodies[0].Body->Facts[0].Value)
        Configs.partition(Parts, When);
  Configs.partition(Parts, System);
  // A merged record has a member for each copy, in this order, in every unit.
  Configs.logic().sort(Parts);
  Parts[0] |= !(Own | System);

  // The rules name one that is laid out at run time even where it is hidden.
  bool Rivals = Of->Name && Index.isAmbiguousTag(Of->Name) &&
                (Plan.isRunTime(Of) ||
                 !Configs.covers(Own, Of->Site == NoToken ? Cond::always()
                                                          : Locals.when()));
  Journal::Permanent Named(Log);
  for (Cond When : Parts) {
    bool FromSystem = Configs.possible(When & System);
    bool Renames = Of->Name ? !FromSystem && (Parts.size() > 1 || Rivals)
                            : Plan.needsName(Of);
    All.push_back({When,
                   Renames
                       ? Names.forCopy(Of->Name ? Words[Of->Name] : "anonymous")
                       : Words[Of->Name],
                   FromSystem, Tracked(FromSystem ? When : Cond::never())});
  }
  return All;
}

Result<TagCopy *> TagTable::pick(const Tag *Of, Cond When) {
  llvm::MutableArrayRef<TagCopy> All = copies(Of);
  if (All.size() == 1)
    return All.data();
  Cases<TagCopy *> Parts;
  for (TagCopy &Each : All)
    Parts.add(&Each, Each.When);
  TagCopy *const *Only = TRY(Configs.pick(Parts, When));
  return Only ? *Only : nullptr;
}

Status TagTable::requireOneType(const Type *Ty, Cond When) {
  for (const Tag *Each : Ty->Tags)
    TRY(pick(Each, When));
  return success();
}

Result<const Fact *> TagTable::pickFact(const Cases<const Fact *> &From,
                                        Cond When) {
  Cases<std::pair<const Type *, unsigned>> Types;
  const Fact *Any = nullptr;
  for (auto [What, Has] : From)
    if (From.size() == 1 || Configs.possible(Has & When)) {
      Types.add({What->Ty, What->Width}, Has);
      Any = What;
    }
  if (!TRY(Configs.pick(Types, When)))
    return nullptr;
  TRY(requireOneType(Any->Ty, When));
  return Any;
}

Cases<std::string> TagTable::typeKeys(const Type *Ty, Cond When) {
  Cases<std::string> Keys(Ty->Text, When);
  for (const Tag *Each : Ty->Tags) {
    llvm::ArrayRef<TagCopy> Parts = copies(Each);
    if (Parts.size() < 2)
      continue;
    Cases<std::string> Finer;
    for (const auto &[Key, Has] : Keys)
      for (const TagCopy &Part : Parts)
        if (Configs.possible(Has & Part.When) && Finer.size() <= MaxVariants)
          Finer.add(Key + "/" + std::to_string(&Part - Parts.data()),
                    Has & Part.When);
    Keys = std::move(Finer);
  }
  return Keys;
}

bool TagTable::hasCopies(const Type *Ty) {
  return llvm::any_of(Ty->Tags,
                      [&](const Tag *Each) { return copies(Each).size() > 1; });
}

Cases<llvm::StringRef> TagTable::memberNames(const Tag *Of, Word Member,
                                             Cond When) const {
  Cases<llvm::StringRef> All;
  if (auto It = Members.find({Of, Member}); It != Members.end())
    All = It->second->within(When);
  All.add((*Index.S.Words)[Member], When - All.domain());
  return All;
}

void TagTable::nameMember(const Tag *Of, Word Member, llvm::StringRef Name,
                          Cond When) {
  Tracked<Cases<llvm::StringRef>> &All = Members[{Of, Member}];
  Cases<llvm::StringRef> More = *All;
  More.set(Name, When);
  All.set(Log, std::move(More));
}

void TagTable::addView(const Tag *Of, Word Member, MemberView View, Cond When) {
  Tracked<Cases<MemberView>> &All = Views[{Of, Member}];
  Cases<MemberView> More = *All;
  More.set(View, When);
  All.set(Log, std::move(More));
}

bool TagTable::isMerged(const Type *Ty, Cond When) {
  const Tag *Of = Ty->held();
  if (!Of || !Tree.Fields.contains(Of))
    return false;
  if (llvm::any_of(copies(Of), [&](const TagCopy &Part) {
        return Part.Layout->Merged && Configs.possible(Part.When & When);
      }))
    return true;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, Has] : Member.Facts.within(When))
      if (isMerged(What->Ty, Has))
        return true;
  return false;
}

bool TagTable::hasOneLayout(const Tag *Of, Cond When) {
  if (Of->Keyword == word::Enum)
    return copies(Of).size() == 1;
  for (const Field &Member : Tree.fields(Of)) {
    const Fact *First = nullptr;
    for (auto [What, Has] : Member.Facts) {
      if (!Configs.possible(Has & When))
        continue;
      First = First ? First : What;
      const Tag *Held = What->Ty->held();
      if (!Configs.covers(Member.Facts.domain(), When) ||
          What->Width != First->Width || !What->Ty->isLaidOutAs(*First->Ty) ||
          (Held && !hasOneLayout(Held, Has & When)))
        return false;
    }
  }
  return true;
}

void TagTable::requirePositional(const Tag *Of) {
  if (!Of || !Tree.Fields.contains(Of) || Plan.isPositional(Of))
    return;
  Plan.makePositional(Of, llvm::any_of(copies(Of), [](const TagCopy &Part) {
                        return Part.Layout->Overlaid;
                      }));
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      requirePositional(What->Ty->held());
}

Status TagTable::requireCopies(const Tag *Of, TokenId At,
                               llvm::StringRef Construct) {
  if (Plan.requireCopies(Of))
    return success();
  return Failure::unsupported(At, Construct +
                                      " needs a copy of its record for each "
                                      "layout, and there are too many");
}

Status TagTable::requireExact(const Tag *Of, TokenId At) {
  if (Plan.runTime() && Plan.runTime()->mergesExactly(Of))
    TRY(requireCopies(Of, At, "this initializer"));
  if (Plan.mustMerge(Of))
    return Failure::unsupported(
        At,
        "this needs the exact layout of a record that has too many to copy");
  Plan.observe(Of, At);
  requirePositional(Of);
  return success();
}

} // namespace reconfigure::rewriting
