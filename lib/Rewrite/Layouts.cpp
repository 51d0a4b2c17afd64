//===- Layouts.cpp - Which records need their exact layout ----------------===//
//
// Lift says where the code looks at a layout. That holds for the records inside
// too, and every unit that shares one has to be told.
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
  auto Fields = Tree.Fields.find(Of);
  if (Of->Keyword == word::Enum || Fields == Tree.Fields.end())
    return tagCopies(Of).size() == 1;
  for (const Field &Member : Fields->second) {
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
  if (auto Fields = Tree.Fields.find(Of); Fields != Tree.Fields.end())
    for (const Field &Member : Fields->second)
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
  auto Fields = Tree.Fields.find(Of);
  const Tag *Before = nullptr;
  for (const Field &Member : Fields == Tree.Fields.end()
                                 ? llvm::ArrayRef<Field>()
                                 : llvm::ArrayRef(Fields->second)) {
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

std::string Rules::recordKey(const Tag *Of) {
  TokenId Open = Definitions[Of][0].Body->Parts[1].Token;
  Place At = S.place(Open);
  if (Of->Name)
    return At.File + ":" + Words[Of->Name].str();
  // One use of a macro can define several.
  unsigned Earlier = 0;
  for (TokenId T = Open; T-- && S.Tokens[T].Lexeme >= S.Tokens[Open].Lexeme &&
                         S.Tokens[Open].InBody;)
    Earlier += wordAt(T) == word::LBrace &&
               S.Tokens[T].Lexeme == S.Tokens[Open].Lexeme &&
               S.Tokens[Open].When.implies(S.Tokens[T].When);
  return At.File + ":" + std::to_string(At.Line) + ":" +
         std::to_string(At.Column) + ":" + std::to_string(Earlier);
}

/// The records of the unit's own file that external functions take or give.
/// Another unit may have its own definition of one.
std::vector<std::pair<std::string, const Tag *>> Rules::passedRecords() {
  std::set<std::pair<std::string, uint32_t>> Known;
  std::vector<std::pair<std::string, const Tag *>> All;
  for (const Item *Each : Tree.Items)
    for (Word Name : Selected.contains(Each) ? llvm::ArrayRef(Each->Declares)
                                             : llvm::ArrayRef<Word>()) {
      auto Found = Tree.Globals.find(Name);
      if (Found == Tree.Globals.end())
        continue;
      for (auto [What, When] : Found->second.Facts)
        for (const Tag *Of : What->Ty->Tags) {
          auto Own = Definitions.find(Of);
          if (Own == Definitions.end() || Own->second.empty() ||
              What->Is != Fact::Function || !What->has(Fact::External) ||
              Of->Keyword == word::Enum ||
              S.place(Own->second[0].Body->Parts[1].Token).File !=
                  Clang.command().File)
            continue;
          std::string Key = (Words[Name] + "(" + Words[Of->Name] + ")").str();
          if (Known.emplace(Key, Of->Index).second)
            All.emplace_back(Key, Of);
        }
    }
  return All;
}

void Rules::describeRecords() {
  std::vector<std::pair<std::string, const Tag *>> Ordered = passedRecords();
  llvm::erase_if(Ordered, [&](auto &Each) { return !Tags.count(Each.second); });
  for (const auto &[Of, Parts] : Tags) {
    if (Of->Keyword == word::Enum || Definitions.lookup(Of).empty() ||
        (Of->Name && Of->Site != NoToken))
      continue;
    // One layout here may still be one of several for the program.
    bool Fixed = Parts.size() == 1 && !Parts[0].Merged && !Parts[0].Overlaid &&
                 Sound.isAlways() && Definitions[Of][0].When.isAlways();
    if (!Fixed &&
        S.place(Definitions[Of][0].Body->Parts[1].Token).File !=
            Clang.command().File &&
        llvm::any_of(Parts,
                     [](const TagCopy &Part) { return !Part.Layout.empty(); }))
      Ordered.emplace_back(recordKey(Of), Of);
  }
  llvm::sort(Ordered, [](auto &A, auto &B) {
    return std::tie(A.first, A.second->Index) <
           std::tie(B.first, B.second->Index);
  });

  for (const auto &[Key, Of] : Ordered) {
    bool Merged =
        llvm::any_of(Tags[Of], [](const TagCopy &Part) { return Part.Merged; });
    SharedRecord New{Key, Seen.count(Of) && !TooMany.contains(Of), !Merged, "",
                     S.place(Definitions[Of][0].Body->Parts[1].Token)};
    New.Planned = Planned.count(Of);
    New.TooMany = TooMany.contains(Of);
    New.Passed = llvm::StringRef(Key).ends_with(")");
    for (const TagCopy &Part : Tags[Of]) {
      std::string Shape;
      std::vector<size_t> Indices;
      for (const auto &[Member, Name] : Part.Members) {
        auto Own = llvm::find_if(New.Rooms, [&, &Name = Name](const Room &R) {
          return R.Name == Name;
        });
        Indices.push_back(Own - New.Rooms.begin());
        if (Own == New.Rooms.end())
          New.Rooms.push_back({Name});
        Shape += Member + ",";
      }
      Result.Shapes.emplace(Shape, std::pair(Result.Records.size(), Indices));
      if (!Merged || New.Planned)
        continue;
      New.Layout += Part.Layout + "|";
      for (auto [Used, Unused] : Part.Choices)
        New.Choices.emplace_back(Valid.logic().toDiagram(Used),
                                 Valid.logic().toDiagram(Unused));
    }
    Result.Records.push_back(std::move(New));
  }
}

// Two records may have members of the same names. A room that is too large does
// no harm, and a planned record has names of its own.
void Rewritten::measure(llvm::ArrayRef<Room> Members) {
  std::string Shape;
  for (const Room &Each : Members)
    Shape += (Each.Name.starts_with(".") &&
                      !Each.Name.starts_with(".reconfigure_room")
                  ? ""
                  : Each.Name) +
             ",";
  for (const auto &[Record, Indices] :
       llvm::make_second_range(llvm::make_range(Shapes.equal_range(Shape))))
    for (auto [Index, Member] : llvm::zip(Indices, Members)) {
      Room &Own = Records[Record].Rooms[Index];
      Own = {Own.Name, std::max(Own.Size, Member.Size),
             std::max(Own.Alignment, Member.Alignment)};
    }
}

} // namespace reconfigure
