//===- Plans.cpp - What one pass learns for the next ----------------------===//

#include "Copies/Plans.h"

namespace reconfigure::rewriting {

template <typename Key>
static llvm::ArrayRef<Cond>
splitsIn(const llvm::DenseMap<Key, std::vector<Cond>> &All, Key Wanted) {
  if (auto It = All.find(Wanted); It != All.end())
    return It->second;
  return {};
}

/// Returns whether \p By is new.
static bool addSplit(std::vector<Cond> &Splits, Cond By) {
  if (llvm::is_contained(Splits, By))
    return false;
  Splits.push_back(By);
  return true;
}

static std::optional<TokenId>
placeIn(const llvm::DenseMap<const Tag *, TokenId> &All, const Tag *Of) {
  if (auto It = All.find(Of); It != All.end())
    return It->second;
  return std::nullopt;
}

llvm::ArrayRef<Cond> SymbolPlan::splits(Word Name) const {
  return splitsIn(Splits, Name);
}

void SymbolPlan::split(Word Name, Cond By) {
  Revision += addSplit(Splits[Name], By);
}

void SymbolPlan::abandonDynamicInit(Word Name) {
  Dynamic.erase(Name);
  Revision += StaticOnly.insert(Name).second;
}

void SymbolPlan::restart() {
  Splits.clear();
  Dynamic.clear();
}

RecordPlan::RecordPlan(const UnitIndex &Index, Domain &Configs,
                       const LinkPlan *Link)
    : Tree(Index.Tree), Configs(Configs) {
  for (const Item *Each : Tree.Items) {
    if (!Index.isSelected(*Each))
      continue;
    for (auto [Of, At] : Each->Sees)
      observe(Of, At);
    for (auto [Of, At] : Each->Hides)
      useFirstMember(Of, At, Cond::always());
  }
  if (!Link || (Link->ExactRecords.empty() && Link->Rooms.empty()))
    return;
  for (const Tag *Of : Index.definedTags()) {
    if (Of->Name && Of->Site != NoToken)
      continue;
    const UnitIndex::Definition &First = Index.definitions(Of).front();
    std::string Key = Index.recordKey(Of, First);
    if (auto It = Link->Rooms.find(Key); It != Link->Rooms.end()) {
      Linked[Of] = &It->second;
      Uncopied.insert(Of);
    } else if (Link->ExactRecords.count(Key)) {
      observe(Of, First.openBrace());
    }
  }
}

llvm::ArrayRef<Cond> RecordPlan::splits(const Tag *Of) const {
  return splitsIn(Splits, Of);
}

void RecordPlan::split(const Tag *Of, Cond By) {
  Revision += addSplit(Splits[Of], By);
}

void RecordPlan::observe(const Tag *Of, TokenId At) {
  if (!Of || Of->Keyword == word::Enum || !Observed.try_emplace(Of, At).second)
    return;
  ++Revision;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      observe(What->Ty->held(), At);
}

/// A pointer to a record also points to its first member. A merged record keeps
/// that true only if the first is always the same one.
void RecordPlan::useFirstMember(const Tag *Of, TokenId At, Cond When) {
  if (!Of || !Tree.Fields.contains(Of) || Of->Keyword != word::Struct)
    return;
  // Its first member may yet get copies.
  FirstMemberUsed.try_emplace(Of, At);
  Cases<std::pair<Word, const Fact *>> First;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, Has] : Member.Facts.within(When - First.domain()))
      if (Configs.possible(Has))
        First.add({Member.Name, What}, Has);
  if (First.size() > 1)
    observe(Of, At);
  else if (!First.empty())
    useFirstMember(First[0].Value.second->Ty->held(), At, First[0].When);
}

void RecordPlan::observeZeroing(const Tag *Of, TokenId At) {
  llvm::ArrayRef<Field> Fields = Tree.fields(Of);
  if (Fields.empty())
    return;
  const Cases<const Fact *> &First = Fields[0].Facts;
  if (Of->Keyword == word::Union &&
      (First.size() > 1 || llvm::any_of(Fields, [&](const Field &F) {
         return !Configs.covers(First.domain(), F.Facts.domain());
       })))
    return observe(Of, At);
  for (auto [What, When] : First)
    observeZeroing(What->Ty->held(), At);
}

std::optional<TokenId> RecordPlan::observedAt(const Tag *Of) const {
  return placeIn(Observed, Of);
}

std::optional<TokenId> RecordPlan::firstMemberUsedAt(const Tag *Of) const {
  return placeIn(FirstMemberUsed, Of);
}

void RecordPlan::mergeInstead(const Tag *Of) {
  assert(wantsExact(Of) && "only exact copies can be taken back");
  Uncopied.insert(Of);
  Splits.erase(Of);
  LostCopies = true;
  ++Revision;
}

bool RecordPlan::restartIfNeeded() {
  if (LostCopies)
    Splits.clear();
  return std::exchange(LostCopies, false);
}

} // namespace reconfigure::rewriting
