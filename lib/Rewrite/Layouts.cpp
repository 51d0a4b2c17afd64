//===- Layouts.cpp - Which records need their exact layout ----------------===//
//
// Lift says where the code looks at a layout. That holds for the records inside
// too.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"

namespace reconfigure {

bool Rules::isMerged(const Type *Ty, Cond Context) {
  const Tag *Of = Ty->held();
  auto Fields = Tree.Fields.find(Of);
  if (!Of || Fields == Tree.Fields.end())
    return false;
  if (llvm::any_of(tagCopies(Of), [&](const TagCopy &Part) {
        return Part.Merged && possible(Part.When & Context);
      }))
    return true;
  for (const Field &Member : Fields->second)
    for (auto [What, When] : Member.Facts.within(Context))
      if (isMerged(What->Ty, When))
        return true;
  return false;
}

/// Whether its variants differ at most in what their pointers point to.
bool Rules::hasOneLayout(const Tag *Of, Cond Context) {
  if (Of->Keyword == word::Enum)
    return tagCopies(Of).size() == 1;
  for (const Field &Member : Tree.fields(Of)) {
    const Fact *First = nullptr;
    for (auto [What, When] : Member.Facts) {
      if (!possible(When & Context))
        continue;
      First = First ? First : What;
      const Tag *Held = What->Ty->held();
      if (!covers(Member.Facts.domain(), Context) ||
          What->Width != First->Width || !What->Ty->isLaidOutAs(*First->Ty) ||
          (Held && !hasOneLayout(Held, When & Context)))
        return false;
    }
  }
  return true;
}

/// Marks a record, and those that it holds, as seen.
void Rules::see(const Tag *Of, TokenId At) {
  if (!Of || Of->Keyword == word::Enum || !Seen.insert({Of, At}).second)
    return;
  Dirty = true;
  for (const Field &Member : Tree.fields(Of))
    for (auto [What, When] : Member.Facts)
      see(What->Ty->held(), At);
}

/// A pointer to a record also points to its first member. A merged record keeps
/// that true only if the first is always the same one.
void Rules::seeFirstMember(const Tag *Of, TokenId At, Cond Context) {
  auto Fields = Tree.Fields.find(Of);
  if (!Of || Fields == Tree.Fields.end() || Of->Keyword != word::Struct)
    return;
  // Its first member may yet get copies.
  Hidden.try_emplace(Of, At);
  Cases<std::pair<Word, const Fact *>> First;
  for (const Field &Member : Fields->second)
    for (auto [What, When] : Member.Facts.within(Context - First.domain()))
      if (possible(When))
        First.add({Member.Name, What}, When);
  if (First.size() > 1)
    see(Of, At);
  else if (!First.empty())
    seeFirstMember(First[0].Value.second->Ty->held(), At, First[0].When);
}

/// `{0}` clears no more of a union than its first member.
void Rules::seeFirstOfUnion(const Tag *Of, TokenId At) {
  auto Fields = Tree.Fields.find(Of);
  if (!Of || Fields == Tree.Fields.end() || Fields->second.empty())
    return;
  const Cases<const Fact *> &First = Fields->second[0].Facts;
  if (Of->Keyword == word::Union &&
      (First.size() > 1 || llvm::any_of(Fields->second, [&](const Field &F) {
         return !covers(First.domain(), F.Facts.domain());
       })))
    return see(Of, At);
  for (auto [What, When] : First)
    seeFirstOfUnion(What->Ty->held(), At);
}

/// The size of a record leads from one member of its type to the next, as if
/// they were an array.
void Rules::seeRows(const Tag *Of) {
  const Tag *Before = nullptr;
  for (const Field &Member : Tree.fields(Of)) {
    const Tag *Own =
        Member.Facts.empty() ? nullptr : Member.Facts[0].Value->Ty->Own;
    if (Own && Own == Before && Seen.count(Own) && tagCopies(Own).size() > 1)
      return see(Of, Seen.lookup(Own));
    Before = Own;
  }
}

void Rules::needCopies(const Tag *Of) {
  auto Fields = Tree.Fields.find(Of);
  if (!Of || Fields == Tree.Fields.end() || !NeedsCopies.insert(Of).second)
    return;
  Dirty |= llvm::any_of(tagCopies(Of),
                        [](const TagCopy &Part) { return Part.Overlaid; });
  for (const Field &Member : Fields->second)
    for (auto [What, When] : Member.Facts)
      needCopies(What->Ty->held());
}

void Rules::needExact(const Tag *Of, TokenId At) {
  if (TooMany.contains(Of))
    return cannot(
        At,
        "this needs the exact layout of a record that has too many to copy");
  see(Of, At);
  needCopies(Of);
}

} // namespace reconfigure
