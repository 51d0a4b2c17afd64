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

void Rules::needExact(const Tag *Of, TokenId At) {
  if (TooMany.contains(Of))
    return cannot(
        At,
        "this needs the exact layout of a record that has too many to copy");
  see(Of, At);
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

/// Whether any of the record's tokens or members' types vary.
bool Rules::hasConditionals(const Tag *Of) {
  const Node &First = *Definitions[Of][0].Body;
  TokenId Open = First.Parts[1].Token;
  auto Next = llvm::partition_point(
      S.Marks, [&](const Mark &M) { return M.Position <= Open; });
  for (; Next != S.Marks.end() && Next->Position <= First.Parts[3].Token;
       ++Next)
    if (Next->What == Mark::Conditional || Next->What == Mark::Silent)
      return true;
  return Definitions[Of].size() > 1 || Tags[Of].size() > 1 ||
         Tags[Of][0].Merged;
}

std::vector<SharedRecord> Rules::sharedRecords() {
  std::vector<SharedRecord> All;
  for (const auto &[Of, Parts] : Tags) {
    if (Of->Keyword == word::Enum || Definitions.lookup(Of).empty() ||
        (Of->Name && Of->Site != NoToken))
      continue;
    Place At = S.place(Definitions[Of][0].Body->Parts[1].Token);
    bool Merged =
        llvm::any_of(Parts, [](const TagCopy &Part) { return Part.Merged; });
    // One layout here may still be one of several for the program.
    bool Fixed = Parts.size() == 1 && !Merged && Sound.isAlways() &&
                 Definitions[Of][0].When.isAlways();
    if (At.File == Clang.command().File || Fixed || Parts[0].Layout.empty() ||
        !hasConditionals(Of))
      continue;
    SharedRecord &New = All.emplace_back(
        SharedRecord{recordKey(Of), Seen.count(Of) && !TooMany.contains(Of),
                     !Merged, "", At});
    for (const TagCopy &Part :
         Merged ? llvm::ArrayRef(Parts) : llvm::ArrayRef<TagCopy>()) {
      New.Layout += Part.Layout + "|";
      for (auto [Used, Unused] : Part.Choices)
        New.Choices.emplace_back(Valid.logic().toDiagram(Used),
                                 Valid.logic().toDiagram(Unused));
    }
  }
  llvm::sort(All, [](auto &A, auto &B) { return A.Key < B.Key; });
  return All;
}

} // namespace reconfigure
