//===- SharedRecords.cpp - Describing records to the linker ---------------===//
//
// Units have to lay out a shared record alike. Mostly they read one definition,
// but C also lets each have its own. Two are then the same if they share an
// access path:
//
//     a.c: struct s {...}; int f(struct s *);      f leads to both
//     b.c: struct s {...}; int f(struct s *p) {}
//
//===----------------------------------------------------------------------===//

#include "Summary/Summary.h"
#include "llvm/Support/xxhash.h"

namespace reconfigure::rewriting {

/// Whether the output defines it as a record that another unit could have too.
static bool isShareable(const Pass &P, const Tag *Of) {
  return Of->Keyword != word::Enum && !P.Index.definitions(Of).empty() &&
         (!Of->Name || Of->Site == NoToken) && P.Tags.isUsed(Of);
}

/// Its tag, with each member that can be its first. Units may mean unrelated
/// records by one tag, each keeping its own state behind one pointer.
static std::vector<std::string> identities(const Pass &P, const Tag *Of) {
  Cond Open = P.Index.whenDefined(Of);
  std::vector<std::string> All;
  for (const Field &Member : P.Tree.fields(Of))
    if (Cond Has = Member.Facts.domain(); Has.meets(Open)) {
      All.push_back((P.Words[Of->Name] + "{" + P.Words[Member.Name]).str());
      Open -= Has;
    }
  return All;
}

/// The records that the unit's external names lead to, and a hash of the last
/// step of each way there.
using AccessPaths = llvm::MapVector<const Tag *, std::set<uint64_t>>;

static AccessPaths findAccessPaths(const Pass &P) {
  AccessPaths All;
  auto Follow = [&](const llvm::Twine &From, const Type *Ty) {
    for (const Tag *To : Ty->Tags)
      if (isShareable(P, To))
        for (const std::string &Identity : identities(P, To))
          All[To].insert(llvm::xxh3_64bits((From + "(" + Identity).str()));
  };
  for (const auto &[Name, Each] : P.Tree.Globals)
    for (auto [What, When] : Each.Facts)
      if (What->has(Fact::External) &&
          (!P.Index.uses(Name).When.isNever() ||
           What->has(Fact::Defined | Fact::Tentative)))
        Follow(P.Words[Name], What->Ty);
  // The map grows meanwhile.
  for (size_t Done = 0; Done < All.size();) {
    const Tag *Of = All.begin()[ptrdiff_t(Done++)].first;
    for (const std::string &Outer : identities(P, Of))
      for (const Field &Member : P.Tree.fields(Of))
        for (auto [What, When] : Member.Facts)
          Follow(Outer + "." + P.Words[Member.Name], What->Ty);
  }
  return All;
}

/// Adds how a copy is laid out to the last of the records.
static void describeCopy(Logic &L, const RecordLayout &Layout,
                         Rewritten &Into) {
  SharedRecord &New = Into.Records.back();
  std::string Shape;
  std::vector<size_t> Indices;
  for (const auto &[Member, Storage] : Layout.Members) {
    auto Own = llvm::find_if(New.Rooms,
                             [&Name = Storage.Name](const MemberStorage &R) {
                               return R.Name == Name;
                             });
    Indices.push_back(Own - New.Rooms.begin());
    if (Own == New.Rooms.end())
      New.Rooms.push_back(Storage);
    Shape += Member + ",";
  }
  Into.Shapes.emplace(Shape, std::pair(Into.Records.size() - 1, Indices));
  if (New.Exact || New.Planned)
    return;
  New.Layout += Layout.Signature + "|";
  for (auto [Used, Unused] : Layout.Choices)
    New.Choices.emplace_back(L.toDiagram(Used), L.toDiagram(Unused));
}

static void describeRecord(Pass &P, const Tag *Of, const AccessPaths &Paths,
                           Rewritten &Into) {
  const RecordPlan &Plan = P.Unit.Records;
  llvm::ArrayRef<TagCopy> Copies = P.Tags.copies(Of);
  llvm::ArrayRef<UnitIndex::Definition> Bodies = P.Index.definitions(Of);
  // One layout here may still be one of several for the program.
  bool Fixed = Copies.size() == 1 && !Copies[0].Layout->Merged &&
               !Copies[0].Layout->Overlaid &&
               P.Configs.supported().isAlways() && Bodies[0].When.isAlways();
  if (Fixed ? !Paths.count(Of) && P.Tags.hasOneLayout(Of, Cond::always())
            : llvm::all_of(Copies, [](const TagCopy &Each) {
                return Each.Layout->Signature.empty();
              }))
    return;
  SharedRecord &New = Into.Records.emplace_back();
  New.Key = P.Index.recordKey(Of, Bodies[0]);
  New.Seen = Plan.wantsExact(Of);
  New.Exact = llvm::none_of(
      Copies, [](const TagCopy &Each) { return Each.Layout->Merged; });
  New.Where = P.S.place(Bodies[0].openBrace());
  New.Planned = Plan.linkedLayout(Of);
  New.TooMany = Plan.mustMerge(Of);
  llvm::append_range(New.Routes, Paths.lookup(Of));
  if (Fixed)
    return;
  for (const TagCopy &Each : Copies)
    describeCopy(P.Configs.logic(), *Each.Layout, Into);
  for (const UnitIndex::Definition &Each : Bodies)
    New.Routes.push_back(llvm::xxh3_64bits(P.Index.recordKey(Of, Each)));
  if (New.Exact && Copies.size() == 1)
    return;
  // A `void *` can lead to it too, and then only its names tell.
  std::string Names = P.Words[Of->Name].str();
  for (const Field &Member : P.Tree.fields(Of))
    Names += ("," + P.Words[Member.Name]).str();
  New.Routes.push_back(llvm::xxh3_64bits(Names));
}

/// A copy is passed as the variant's record is, but a record that is laid out
/// at run time as its storage is. So the units have to agree on that.
static void describePassedRecord(Pass &P, const Tag *Of,
                                 const AccessPaths &Paths, Rewritten &Into) {
  const RunTimeRecords &Plan = *P.Unit.Records.runTime();
  if (!Plan.isPassed(Of) || !Plan.exposed().contains(Of))
    return;
  const UnitIndex::Definition &First = P.Index.definitions(Of).front();
  SharedRecord &New = Into.Records.emplace_back();
  New.Key = P.Index.recordKey(Of, First);
  New.Where = P.S.place(First.openBrace());
  New.Planned = Plan.contains(Of);
  New.Exact = !New.Planned;
  New.Rooms = {Plan.storage(Of)};
  llvm::append_range(New.Routes, Paths.lookup(Of));
  for (const UnitIndex::Definition &Each : P.Index.definitions(Of))
    New.Routes.push_back(llvm::xxh3_64bits(P.Index.recordKey(Of, Each)));
}

void summarizeRecords(Pass &Last, Rewritten &Into) {
  AccessPaths Paths = findAccessPaths(Last);
  std::map<std::pair<std::string, uint32_t>, const Tag *> Ordered;
  for (const Tag *Of : Last.Index.definedTags())
    if (isShareable(Last, Of))
      Ordered[{Last.Index.recordKey(Of, Last.Index.definitions(Of)[0]),
               Of->Index}] = Of;
  for (const Tag *Of : llvm::make_second_range(Ordered))
    (Last.Unit.Records.runTime() ? describePassedRecord
                                 : describeRecord)(Last, Of, Paths, Into);
}

} // namespace reconfigure::rewriting
