//===- Members.cpp - The members of the record being written --------------===//

#include "Rules/Members.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {

std::string MemberKey::portable() const {
  std::string Result;
  for (llvm::StringRef Rest = Text; !Rest.empty();) {
    Result += Rest.front();
    Rest = Rest.drop_front();
    if (Result.back() == '#')
      Rest = Rest.drop_while(llvm::isDigit);
  }
  return Result;
}

llvm::StringRef MemberList::uniqueName(Word Name) {
  if (Outer)
    return Outer->uniqueName(Name);
  llvm::StringRef Plain = P.Words[Name], Own = Plain;
  for (unsigned Number = 1;
       Names.contains(Own) || (Own != Plain && P.Names.isTaken(Own));
       ++Number) {
    Own = P.Out.save(Plain + "_" + llvm::Twine(Number));
    P.Names.noteOriginal(Own, Plain);
  }
  Names.insert(Own);
  return Own;
}

MemberView MemberList::newView(llvm::StringRef Member) {
  const MemberList *Named = this;
  while (Named->Outer)
    Named = Named->Outer;
  Word Record = Named->Of->Name;
  return {
      P.Names.permanent((Record ? P.Words[Record] : "member") + "_" + Member),
      Member, P.Unit.Records.runTime()->isUnaligned(Of)};
}

MemberList::Entry *MemberList::add(Word Name, TokenId At, const MemberKey &Key,
                                   Cond When) {
  auto Same = llvm::find_if(Entries, [&](const Entry &E) {
    return E.Key == Key && !E.When.meets(When);
  });
  bool Moved = std::any_of(Same, Entries.end(), [&](const Entry &Later) {
    return Later.When.meets(When);
  });
  // An array that ends its record may be used past its length.
  bool New = Same == Entries.end() || (Moved && Key.IsArray);
  if (New) {
    const Lexeme &Where = P.S.Lexemes[P.S.Tokens[At].Lexeme];
    std::string Storage =
        Name ? P.Words[Name].str()
             : std::to_string(Where.Line) + ":" + std::to_string(Where.Column);
    // One use of a macro can give several without a name.
    while (!Name && llvm::any_of(Entries, [&](const Entry &E) {
      return E.Storage == Storage && E.When.meets(When);
    }))
      Storage += '+';
    Same = Entries.insert(Entries.end(), {Key, Name ? uniqueName(Name) : "",
                                          When, Storage, Where.Line});
    if (Name && hasViews())
      Same->View = newView(Same->Name);
  } else {
    if (Moved)
      Reordered = When;
    Same->When |= When;
  }
  for (MemberList *Each = this; Name && Each; Each = Each->Outer) {
    P.Tags.nameMember(Each->Of, Name, Same->Name, When);
    if (hasViews())
      P.Tags.addView(Each->Of, Name, Same->View, When);
  }
  return New ? &*Same : nullptr;
}

bool MemberList::foldUnions() {
  size_t Before = Entries.size();
  for (size_t I = Before; I--;)
    if (Entries[I].Overlaid) {
      assert(I && "a union starts with an entry that is not overlaid");
      Entries[I - 1].When |= Entries[I].When;
      Entries[I - 1].Name = "";
      Entries.erase(Entries.begin() + ptrdiff_t(I));
    }
  return Entries.size() < Before;
}

MemberStorage MemberList::storageOf(const Entry &Member) const {
  std::map<std::string, Cond> Present;
  for (const Entry &Each : Entries)
    if (Each.Line == Member.Line)
      Present[Each.Storage];
  for (const Entry &Each : Entries)
    if (Present.size() > 1 && Present.count(Each.Storage))
      Present[Each.Storage] |= Each.When;
  MemberStorage Own{.Name = Member.Storage, .Line = Member.Line};
  for (const auto &[Name, When] : Present)
    if (Name != Member.Storage && !When.meets(Present[Member.Storage]))
      Own.OtherNames.push_back(Name);
  return Own;
}

std::vector<std::pair<std::string, MemberStorage>>
MemberList::describe() const {
  std::vector<std::pair<std::string, MemberStorage>> All;
  for (const Entry &Each : Entries)
    All.emplace_back(Each.Name, storageOf(Each));
  return All;
}

std::vector<std::pair<std::string, MemberStorage>>
MemberList::emitLinked(std::vector<MemberStorage> Linked) const {
  for (const Entry &Each : Entries)
    if (llvm::none_of(Linked, [&](const MemberStorage &R) {
          return R.holds(Each.Storage);
        }))
      Linked.push_back({Each.Storage});
  std::vector<std::pair<std::string, MemberStorage>> All;
  for (const MemberStorage &Each : Linked) {
    auto Held = llvm::make_filter_range(
        Entries, [&](const Entry &E) { return Each.holds(E.Storage); });
    if (!Held.empty() && Held.begin()->Key.IsFlexibleArray) {
      P.Out.append(Held.begin()->Text);
      All.emplace_back(Held.begin()->Name, MemberStorage{Each.Name});
      continue;
    }
    std::string Name = P.Names.permanent("reconfigure_room").str();
    P.Out.text("__extension__ union { char " + Name + "[" +
               llvm::Twine(Each.Size) + "] __attribute__((__aligned__(" +
               llvm::Twine(Each.Alignment) + "))); ");
    for (const Entry &Member : Held)
      P.Out.append(Member.Text);
    P.Out.text("}; ");
    All.emplace_back("." + Name, MemberStorage{Each.Name});
  }
  return All;
}

} // namespace reconfigure::rewriting
