//===- Sharing.cpp - Describing records to the linker ---------------------===//
//
// Units have to lay out a shared record alike. Mostly they read one definition,
// but C also lets each have its own:
//
//     a.c: struct s {...}; int f(struct s *);      both have a route from f
//     b.c: struct s {...}; int f(struct s *p) {}
//
//===----------------------------------------------------------------------===//

#include "Rules.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace reconfigure {

std::string Rules::recordKey(const Tag *Of, const Definition &One) {
  TokenId Open = One.Body->Parts[1].Token;
  const Lexeme &At = S.Lexemes[S.Tokens[Open].Lexeme];
  auto Digest = S.Digests.find(At.File);
  std::string File = llvm::utohexstr(
      Digest != S.Digests.end() ? Digest->second
                                : llvm::xxh3_64bits(S.place(Open).File));
  if (Of->Name)
    return File + ":" + Words[Of->Name].str();
  // One use of a macro can define several.
  unsigned Earlier = 0;
  for (TokenId T = Open; T-- && S.Tokens[T].Lexeme >= S.Tokens[Open].Lexeme &&
                         S.Tokens[Open].InBody;)
    Earlier += wordAt(T) == word::LBrace &&
               S.Tokens[T].Lexeme == S.Tokens[Open].Lexeme &&
               S.Tokens[Open].When.implies(S.Tokens[T].When);
  return File + ":" + std::to_string(At.Line) + ":" +
         std::to_string(At.Column) + ":" + std::to_string(Earlier);
}

/// Whether the output defines it as a record that another unit could have too.
bool Rules::isShareable(const Tag *Of) const {
  auto Own = Definitions.find(Of);
  return Of->Keyword != word::Enum && Own != Definitions.end() &&
         !Own->second.empty() && (!Of->Name || Of->Site == NoToken) &&
         Tags.count(Of);
}

/// Its tag, with each member that can be its first. Units may mean unrelated
/// records by one tag, each keeping its own state behind one pointer.
std::vector<std::string> Rules::labels(const Tag *Of) {
  Cond Open;
  for (const Definition &Each : Definitions[Of])
    Open |= Each.When;
  std::vector<std::string> All;
  for (const Field &Member : Tree.fields(Of))
    if (Cond Has = Member.Facts.domain(); Has.meets(Open)) {
      All.push_back((Words[Of->Name] + "{" + Words[Member.Name]).str());
      Open -= Has;
    }
  return All;
}

/// The records that the unit's external names lead to, and the last step of
/// each way there.
Rules::RouteMap Rules::findRoutes() {
  RouteMap All;
  auto Follow = [&](const llvm::Twine &From, const Type *Ty) {
    for (const Tag *To : Ty->Tags)
      if (isShareable(To))
        for (const std::string &Label : labels(To))
          All[To].insert(llvm::xxh3_64bits((From + "(" + Label).str()));
  };
  for (const auto &[Name, Each] : Tree.Globals)
    for (auto [What, When] : Each.Facts)
      if (What->has(Fact::External) &&
          (Used.count(Name) || What->has(Fact::Defined | Fact::Tentative)))
        Follow(Words[Name], What->Ty);
  // The map grows meanwhile.
  for (size_t Done = 0; Done < All.size();) {
    const Tag *Of = All.begin()[ptrdiff_t(Done++)].first;
    for (const std::string &Outer : labels(Of))
      for (const Field &Member : Tree.fields(Of))
        for (auto [What, When] : Member.Facts)
          Follow(Outer + "." + Words[Member.Name], What->Ty);
  }
  return All;
}

/// Adds how each copy is laid out to the last of Result.Records.
void Rules::describeCopies(const Tag *Of) {
  SharedRecord &New = Result.Records.back();
  for (const TagCopy &Part : Tags[Of]) {
    std::string Shape;
    std::vector<size_t> Indices;
    for (const auto &[Member, Wanted] : Part.Members) {
      auto Own = llvm::find_if(New.Rooms, [&, &Wanted = Wanted](const Room &R) {
        return R.Name == Wanted.Name;
      });
      Indices.push_back(Own - New.Rooms.begin());
      if (Own == New.Rooms.end())
        New.Rooms.push_back(Wanted);
      Shape += Member + ",";
    }
    Result.Shapes.emplace(Shape, std::pair(Result.Records.size() - 1, Indices));
    if (New.Exact || New.Planned)
      continue;
    New.Layout += Part.Layout + "|";
    for (auto [Used, Unused] : Part.Choices)
      New.Choices.emplace_back(Valid.logic().toDiagram(Used),
                               Valid.logic().toDiagram(Unused));
  }
}

void Rules::describeRecords() {
  RouteMap Routes = findRoutes();
  std::map<std::pair<std::string, uint32_t>, const Tag *> Ordered;
  for (const Tag *Of : llvm::make_first_range(Tags))
    if (isShareable(Of))
      Ordered[{recordKey(Of, Definitions[Of][0]), Of->Index}] = Of;

  for (const auto &[Key, Of] : Ordered) {
    llvm::ArrayRef<TagCopy> Parts = Tags[Of];
    // One layout here may still be one of several for the program.
    bool Fixed = Parts.size() == 1 && !Parts[0].Merged && !Parts[0].Overlaid &&
                 Sound.isAlways() && Definitions[Of][0].When.isAlways();
    if (Fixed ? !Routes.count(Of) && hasOneLayout(Of, Sound)
              : llvm::all_of(Parts, [](auto &P) { return P.Layout.empty(); }))
      continue;
    SharedRecord &New = Result.Records.emplace_back();
    New.Key = Key.first;
    New.Seen = Seen.count(Of) && !TooMany.contains(Of);
    New.Exact = llvm::none_of(Parts, [](auto &P) { return P.Merged; });
    New.Where = S.place(Definitions[Of][0].Body->Parts[1].Token);
    New.Planned = Planned.count(Of);
    New.TooMany = TooMany.contains(Of);
    llvm::append_range(New.Routes, Routes.lookup(Of));
    if (Fixed)
      continue;
    describeCopies(Of);
    for (const Definition &Each : Definitions[Of])
      New.Routes.push_back(llvm::xxh3_64bits(recordKey(Of, Each)));
    if (New.Exact && Parts.size() == 1)
      continue;
    // A `void *` can lead to it too, and then only its names tell.
    std::string Names = Words[Of->Name].str();
    for (const Field &Member : Tree.fields(Of))
      Names += ("," + Words[Member.Name]).str();
    New.Routes.push_back(llvm::xxh3_64bits(Names));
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
      Own.Size = std::max(Own.Size, Member.Size);
      Own.Alignment = std::max(Own.Alignment, Member.Alignment);
    }
}

} // namespace reconfigure
