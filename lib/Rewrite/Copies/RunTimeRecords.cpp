//===- RunTimeRecords.cpp - Copies, or a layout at run time ---------------===//

#include "Copies/RunTimeRecords.h"

namespace reconfigure::rewriting {

RunTimeRecords::RunTimeRecords(const UnitIndex &Index, Domain &Configs,
                               const RewriteOptions &Options,
                               KnownLayouts &Known)
    : Index(Index), Tree(Index.Tree), Configs(Configs), Options(Options),
      Known(Known), Uses(findExposure(Index, !Options.Plan)) {
  for (auto [Of, At] : Uses.NeedCopies) {
    Uses.Exposed.insert({Of, At});
    addWithHeld(Of, Copied);
  }
  for (const Tag *Of : std::exchange(Uses.Passed, {}))
    addWithHeld(Of, Uses.Passed);
  findUnaligned();
  if (!Options.Plan || Options.Plan->Rooms.empty())
    return;
  for (const Tag *Of : Index.definedTags())
    if (auto It = Options.Plan->Rooms.find(
            Index.recordKey(Of, Index.definitions(Of).front()));
        It != Options.Plan->Rooms.end()) {
      Linked[Of] = It->second.front();
      NeverCopied.insert(Of);
    }
}

void RunTimeRecords::addWithHeld(const Tag *Of,
                                 llvm::DenseSet<const Tag *> &To) const {
  if (!Of || !To.insert(Of).second)
    return;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      addWithHeld(What->Ty->held(), To);
}

void RunTimeRecords::findUnaligned() {
  for (const Tag *Of : Index.definedTags())
    for (const Field &Member : Tree.fields(Of)) {
      bool Packed =
          llvm::any_of(Member.Placed, [](auto &C) { return C.Value.Packed; });
      if (Packed && Member.Facts.empty())
        addWithHeld(Of, Unaligned);
      for (auto [What, When] : Member.Facts)
        if (Packed || llvm::any_of(Tree.packing(Member.At),
                                   [](auto &C) { return C.Value != 0; }))
          addWithHeld(What->Ty->held(), Unaligned);
    }
}

std::optional<TokenId> RunTimeRecords::needsCopiesAt(const Tag *Of) const {
  if (const auto *It = Uses.NeedCopies.find(Of); It != Uses.NeedCopies.end())
    return It->second;
  return std::nullopt;
}

bool RunTimeRecords::requireCopies(const Tag *Of) {
  llvm::DenseSet<const Tag *> All;
  addWithHeld(Of, All);
  if (llvm::any_of(All,
                   [&](const Tag *Each) { return NeverCopied.contains(Each); }))
    return false;
  Copied.insert(All.begin(), All.end());
  return true;
}

void RunTimeRecords::noteTooManyCopies(const Tag *Of) {
  (Copied.contains(Of) ? NeverCopied : Crowded).insert(Of);
}

unsigned RunTimeRecords::mostCopies(const Tag *Of) const {
  constexpr unsigned FewFunctions = 8;
  if (Copied.contains(Of))
    return std::max(Options.MaxLayouts, Options.MaxVariants);
  bool Spreads = isShared(Of) || Uses.Functions.lookup(Of) > FewFunctions;
  return Spreads && !isPassed(Of) ? 1 : Options.MaxLayouts;
}

MemberStorage RunTimeRecords::storage(const Tag *Of) const {
  MemberStorage Own = Known.largest(Of), Others = Linked.lookup(Of);
  Own.Alignment = std::max(Own.Alignment, Others.Alignment);
  Own.Size = llvm::alignTo(std::max(Own.Size, Others.Size), Own.Alignment);
  return Own;
}

/// Whether its members differ in more than what their pointers point to.
bool RunTimeRecords::hasSeveralLayouts(const Tag *Of) {
  constexpr size_t MostOpen = 8;
  Cases<size_t> Lists(0, Index.whenDefined(Of) & Configs.supported());
  for (const Field &Member : Tree.fields(Of)) {
    Cases<size_t> Longer = Lists.within(!Member.Facts.domain());
    for (auto [What, Present] : Member.Facts) {
      const Type *Ty = What->Ty;
      uint64_t Count = 1;
      for (; Ty->isArray(); Ty = Ty->Inner)
        Count *= Ty->Length;
      for (auto [Before, When] : Lists.within(Present))
        Longer.add(llvm::hash_combine(Before, Member.Name, What->Width, Count,
                                      Ty->Is == Type::Pointer ? nullptr : Ty),
                   When);
    }
    Lists = {};
    for (auto [List, When] : Longer)
      if (Longer.size() == 1 || Configs.possible(When))
        Lists.add(List, When);
    if (Lists.size() > MostOpen)
      break;
  }
  return Lists.size() > 1;
}

bool RunTimeRecords::isExactUnion(const Tag *Of) {
  llvm::ArrayRef<Field> Fields = Tree.fields(Of);
  Cond Defined = Index.whenDefined(Of);
  auto IsFixed = [&](LayoutNumber::Kind What) {
    return llvm::any_of(Known.values(Of, {What}), [&](auto &C) {
      return Configs.covers(C.When, Defined);
    });
  };
  // How a union is passed depends on the types of all its members.
  return Of->Keyword == word::Union && !Fields.empty() && !isPassed(Of) &&
         !Copied.contains(Of) && Fields[0].Facts.size() == 1 &&
         Configs.covers(Fields[0].Facts.domain(), Defined) &&
         IsFixed(LayoutNumber::Size) && IsFixed(LayoutNumber::Alignment);
}

void RunTimeRecords::chooseWithAnonymous(const Tag *Of) {
  Chosen.insert(Of);
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      if (!Member.Name && !Member.Padding && !What->Ty->Own->Name &&
          !Index.definitions(What->Ty->Own).empty())
        chooseWithAnonymous(What->Ty->Own);
}

bool RunTimeRecords::choose(const Tag *Of,
                            llvm::function_ref<bool(const Tag *)> IsObserved,
                            llvm::DenseSet<const Tag *> &Seen) {
  if (!Of || Of->Keyword == word::Enum || Index.definitions(Of).empty() ||
      !Seen.insert(Of).second)
    return contains(Of);
  bool Must = NeverCopied.contains(Of);
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      Must |= choose(What->Ty->held(), IsObserved, Seen);
  if (!Must && isExactUnion(Of))
    ExactUnions.insert(Of);
  else if (Must || (IsObserved(Of) && !Copied.contains(Of) &&
                    (Crowded.contains(Of) ||
                     (mostCopies(Of) == 1 && hasSeveralLayouts(Of)))))
    chooseWithAnonymous(Of);
  return contains(Of);
}

void RunTimeRecords::settle(llvm::function_ref<bool(const Tag *)> IsObserved) {
  Chosen.clear();
  ExactUnions.clear();
  llvm::DenseSet<const Tag *> Seen;
  for (const Tag *Of : Index.definedTags())
    choose(Of, IsObserved, Seen);
}

} // namespace reconfigure::rewriting
