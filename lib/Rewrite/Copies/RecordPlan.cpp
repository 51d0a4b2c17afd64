//===- RecordPlan.cpp - What becomes of each record -----------------------===//

#include "Copies/RecordPlan.h"

namespace reconfigure::rewriting {

static std::optional<TokenId>
placeIn(const llvm::DenseMap<const Tag *, TokenId> &All, const Tag *Of) {
  if (auto It = All.find(Of); It != All.end())
    return It->second;
  return std::nullopt;
}

RecordPlan::RecordPlan(const UnitIndex &Index, Domain &Configs,
                       const RewriteOptions &Options, KnownLayouts &Known)
    : Tree(Index.Tree), Configs(Configs), MaxLayouts(Options.MaxLayouts) {
  if (Options.Kind == Dialect::Run || Options.Kind == Dialect::Firmware) {
    for (auto [Of, At] :
         RunTime.emplace(Index, Configs, Options, Known).exposed())
      observe(Of, At);
    LostCopies = true;
    return;
  }
  for (const Item *Each : Tree.Items) {
    if (!Index.isSelected(*Each))
      continue;
    for (auto [Of, At] : Each->Sees)
      observe(Of, At);
    for (auto [Of, At] : Each->Hides)
      useFirstMember(Of, At, Cond::always());
  }
  if (Options.Plan &&
      (!Options.Plan->ExactRecords.empty() || !Options.Plan->Rooms.empty()))
    followLink(Index, *Options.Plan);
}

void RecordPlan::followLink(const UnitIndex &Index, const LinkPlan &Link) {
  for (const Tag *Of : Index.definedTags()) {
    if (Of->Name && Of->Site != NoToken)
      continue;
    const UnitIndex::Definition &First = Index.definitions(Of).front();
    std::string Key = Index.recordKey(Of, First);
    if (auto It = Link.Rooms.find(Key); It != Link.Rooms.end()) {
      Linked[Of] = &It->second;
      Uncopied.insert(Of);
    } else if (Link.ExactRecords.count(Key)) {
      observe(Of, First.openBrace());
    }
  }
}

llvm::ArrayRef<Cond> RecordPlan::splits(const Tag *Of) const {
  if (auto It = Splits.find(Of); It != Splits.end())
    return It->second;
  return {};
}

void RecordPlan::split(const Tag *Of, Cond By) {
  if (llvm::is_contained(Splits[Of], By))
    return;
  Splits[Of].push_back(By);
  ++Revision;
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

void RecordPlan::withdrawCopies(const Tag *Of) {
  assert(wantsExact(Of) && "only exact copies can be taken back");
  if (RunTime)
    RunTime->noteTooManyCopies(Of);
  else
    Uncopied.insert(Of);
  Splits.erase(Of);
  LostCopies = true;
  ++Revision;
}

bool RecordPlan::requireCopies(const Tag *Of) {
  if (!RunTime || !RunTime->requireCopies(Of))
    return false;
  observe(Of, 0);
  LostCopies = true;
  ++Revision;
  return true;
}

bool RecordPlan::restartIfNeeded() {
  if (!std::exchange(LostCopies, false))
    return false;
  Splits.clear();
  // The records in one that is laid out at run time need their true layouts.
  for (size_t Before = SIZE_MAX; RunTime && Before != Observed.size();) {
    Before = Observed.size();
    RunTime->settle([&](const Tag *Of) { return Observed.contains(Of); });
    for (const Tag *Of : RunTime->all())
      observe(Of, 0);
  }
  return true;
}

} // namespace reconfigure::rewriting
