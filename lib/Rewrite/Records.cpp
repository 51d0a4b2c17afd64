//===- Records.cpp - Structs and unions with optional members -------------===//
//
//     struct node {                       struct node {
//     #ifdef SMALL                          char weight;
//       char weight;               =>       double weight_1;
//     #else                               };
//       double weight;
//     #endif
//     };
//
// One record has every member, and sizeof is true to it. But where the program
// can see the layout, there is an exact copy of the record for each.
//
//===----------------------------------------------------------------------===//

#include "Rules.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

/// The members of the record being written.
struct Rules::Layout {
  struct Entry {
    std::string Key;
    llvm::StringRef Name;
    Cond When;
  };
  const Tag *Of;
  /// The record that it is an anonymous member of.
  Layout *Outer;
  std::vector<Entry> Entries;
  /// The names that it and its anonymous members have used.
  llvm::StringSet<> Names;
  /// Members that some configurations have in another order.
  std::optional<Cond> Reordered;
};

llvm::MutableArrayRef<TagCopy> Rules::tagCopies(const Tag *Of) {
  auto [It, New] = Tags.try_emplace(Of);
  std::vector<TagCopy> &All = It->second;
  if (!New)
    return All;
  Cond System, Own;
  if (auto Fields = Tree.Fields.find(Of); Fields != Tree.Fields.end())
    for (const Field &Member : Fields->second)
      System |=
          S.Tokens[Member.At].Included ? Member.Facts.domain() : Cond::never();
  std::vector<Cond> By = TagCuts.lookup(Of);
  for (const Definition &Each : Definitions.lookup(Of)) {
    Own |= Each.When;
    for (auto [What, When] : Each.Body->Facts)
      if (Each.Body->Facts.size() > 1 ||
          What != Definitions[Of][0].Body->Facts[0].Value)
        By.push_back(When);
  }
  if (Of->Keyword == word::Enum && Of->Site == NoToken && !Own.isNever())
    for (const Item *Each : TagDeclarers.lookup(Of->Name))
      System |= S.Tokens[Each->Root->Begin].Included ? Each->Root->When - Own
                                                     : Cond::never();
  By.push_back(System);

  // Only where it is defined does one copy differ from another.
  llvm::SmallVector<Cond> Parts{Own.isNever() ? Cond::always() : Own | System};
  for (Cond Cut : Own.isNever() ? std::vector<Cond>() : By)
    for (size_t I = 0, Count = Parts.size(); I < Count; ++I)
      if (possible(Parts[I] & Cut) && possible(Parts[I] - Cut)) {
        Parts.push_back(Parts[I] - Cut);
        Parts[I] &= Cut;
      }
  Parts[0] |= !(Own | System);
  size_t Before = Undos.size();
  for (Cond When : Parts) {
    bool FromSystem = Own.isNever() || possible(When & System);
    bool Rivals =
        Of->Name && TagsNamed.lookup(Of->Name) > 1 &&
        !covers(Own, Of->Site == NoToken ? Cond::always() : ScopeContext);
    llvm::StringRef Plain = Of->Name ? Words[Of->Name] : "anonymous";
    bool Renames = Of->Name ? !FromSystem && (Parts.size() > 1 || Rivals)
                            : NeedsName.contains(Of);
    All.push_back({When, Renames ? fresh(Plain, Plain) : Words[Of->Name],
                   FromSystem,
                   FromSystem && !Own.isNever() ? When : Cond::never()});
  }
  Undos.resize(Before);
  return All;
}

TagCopy *Rules::pickTag(const Tag *Of, Cond Context) {
  llvm::MutableArrayRef<TagCopy> All = tagCopies(Of);
  if (All.size() == 1)
    return All.data();
  Cases<TagCopy *> Parts;
  for (TagCopy &Each : All)
    Parts.add(&Each, Each.When);
  TagCopy *const *Only = pick(Parts, Context);
  return Only ? *Only : nullptr;
}

void Rules::tagName(const Node &N, TokenId At, Cond Context) {
  Cases<const Tag *> Meant;
  for (auto [O, When] : N.Covers) {
    const Fact *What = N.Kind == NodeKind::TagHead ? O->Result : nullptr;
    for (const Decision &D : O->Decisions)
      if (D.What == Decision::TagName && D.Subject == wordAt(At) && D.Answer)
        What = reinterpret_cast<const Fact *>(
            D.Answer); // NOLINT(performance-no-int-to-ptr)
    for (const Declared &Each : O->Declares)
      if (wordAt(Each.At) == wordAt(At) && Each.What->Is == Fact::TagName)
        What = Each.What;
    Meant.add(What ? What->Ty->Own : nullptr, When);
  }
  Cases<llvm::StringRef> Names;
  for (auto [Of, When] : Meant.within(Context)) {
    if (!Of)
      Names.add(S.spelling(At), When);
    for (const TagCopy &Part : Of ? tagCopies(Of) : llvm::ArrayRef<TagCopy>())
      Names.add(Part.Name, When & Part.When);
  }
  if (const llvm::StringRef *Name = pick(Names, Context))
    named(At, *Name);
}

Cases<llvm::StringRef> Rules::memberNames(const Tag *Of, Word Name,
                                          Cond Context) {
  Cases<llvm::StringRef> Names;
  if (auto It = Members.find({Of, Name}); It != Members.end())
    Names = It->second.within(Context);
  Names.add(Words[Name], Context - Names.domain());
  return Names;
}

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

/// Adds a member, or finds that other configurations gave it already. Returns
/// its name, and whether it is new.
std::pair<llvm::StringRef, bool>
Rules::addMember(Word Name, const std::string &Key, Cond When) {
  Layout &Own = *InRecord;
  auto Same = llvm::find_if(Own.Entries, [&](const Layout::Entry &E) {
    return E.Key == Key && !E.When.meets(When);
  });
  bool New = Same == Own.Entries.end();
  llvm::StringRef Copied = New ? Words[Name] : Same->Name;
  Layout *Top = &Own;
  while (Top->Outer)
    Top = Top->Outer;
  for (unsigned Number = 1; New && Name &&
                            (Top->Names.contains(Copied) ||
                             (Copied != Words[Name] && isTaken(Copied)));
       ++Number)
    Result
        .Renamed[(Copied = Saver.save(Words[Name] + "_" + llvm::Twine(Number)))
                     .str()] = Words[Name];
  if (New) {
    Top->Names.insert(Copied);
    Own.Entries.push_back({Key, Copied, When});
  } else {
    if (std::any_of(Same, Own.Entries.end(), [&](const Layout::Entry &Later) {
          return Later.When.meets(When);
        }))
      Own.Reordered = When;
    Same->When |= When;
  }
  for (Layout *Each = &Own; Name && Each; Each = Each->Outer) {
    Cases<llvm::StringRef> &Names = Members[{Each->Of, Name}], More = Names;
    More.set(Copied, When);
    change(Names, std::move(More));
  }
  return {Copied, New};
}

/// A type's text without the numbers that differ from unit to unit.
static std::string portable(llvm::StringRef Text) {
  std::string Result;
  for (; !Text.empty(); Text = Text.drop_front())
    if ((Result += Text[0]).back() == '#')
      Text =
          Text.drop_front(Text.drop_front().take_while(llvm::isDigit).size());
  return Result;
}

void Rules::member(Line &L, const Node &Head, Cond Context) {
  TokenId At = Head.token(Role::Declared);
  Word Name = At == NoToken ? word::None : wordAt(At);
  bool Written = forFewVariants(Context, Options.MaxVariants, [&](Cond When) {
    const Fact *What = pickFact(Head.Facts, When);
    if (!What)
      return;
    // First without effect, for it may be the same as an earlier member.
    Copy As{Name, When, What, Words[Name]};
    std::string Key = Words[Name].str() + ":" +
                      typeKeys(What->Ty, When)[0].Value + ":" +
                      std::to_string(What->Width);
    {
      llvm::SaveAndRestore Dry(How.Dry, true);
      Checkpoint Start = checkpoint();
      Essential.clear();
      specifiers(L.List, When);
      size_t Declarator = Out.size();
      declarator(Head, When, As);
      for (const Part &P : Head.Parts)
        if (P.Child && valueOf(*P.Child, When).Layout)
          Key = Words[Name].str() + ":" +
                flatten(S, llvm::ArrayRef(Out).drop_front(Declarator)) +
                typeKeys(What->Ty->isArray() ? What->Ty->Inner : What->Ty,
                         When)[0]
                    .Value;
      Key += essence(Start.Fragments, false);
      rollBack(Start);
    }
    const Tag *Held = What->Ty->held();
    const TagCopy *Inner = Held && How.Early ? pickTag(Held, When) : nullptr;
    if (Inner && !Inner->System && !covers(Inner->Defined, When) &&
        llvm::none_of(L.List.Nodes, [&](const Node *N) {
          return contains(*N, NodeKind::Record) || contains(*N, NodeKind::Enum);
        }))
      return cannot(Head.Begin, "its type is defined later");
    if (failed())
      return;
    auto [Copied, New] = addMember(Name, Key, When);
    if (!New)
      return;
    As.Name = Copied;
    startLine(L, When);
    declarator(Head, When, As);
  });
  if (!Written)
    cannot(firstToken(Head, Context), "this member has too many variants");
}

void Rules::anonymousMember(Line &L, const Node &Specifiers, Cond Context) {
  bool Written = forFewVariants(Context, Options.MaxVariants, [&](Cond When) {
    const Fact *What = pickFact(Specifiers.Facts, When);
    if (!What ||
        !addMember(word::None, typeKeys(What->Ty, When)[0].Value, When).second)
      return;
    llvm::SaveAndRestore Inside(AnonymousIn, InRecord);
    endLine(L);
    startLine(L, When);
  });
  if (!Written)
    cannot(Specifiers.Begin, "this member has too many variants");
}

/// Writes the tag's keyword, attributes and name.
void Rules::openDefinition(const Node &N, const TagCopy &Part, Cond Context) {
  const Node *Head = pick(N.slot(0)->Nodes, Context);
  if (!Head)
    return;
  parts(*Head, Context);
  if (Head->token(Role::Tag) == NoToken && !Part.Name.empty())
    text(" " + Part.Name);
}

/// Writes the members of all the definitions in \p Whole. Fails with a split if
/// they cannot be one record.
void Rules::record(const Node &N, const Tag *Of, TagCopy &Part, Cond Whole) {
  Layout Own{Of, std::exchange(AnonymousIn, nullptr)};
  llvm::SaveAndRestore Inside(InRecord, &Own);
  llvm::SaveAndRestore Saved(How, Mode{.Early = How.Early});
  openDefinition(N, Part, N.When & Whole);
  token(N.Parts[1].Token);
  Cases<std::string> Attributes;
  for (const Definition &Each : Definitions[Of]) {
    Cond When = Each.When & Whole;
    if (!possible(When))
      continue;
    llvm::SaveAndRestore Early(
        How.Early, How.Early || Each.Body->Parts[1].Token > N.Parts[3].Token);
    Checkpoint Probe = checkpoint();
    openDefinition(*Each.Body, Part, When);
    parts(*Each.Body, When, 4);
    std::string Essence = essence(Probe.Fragments, false);
    rollBack(Probe);
    for (auto [Alignment, Packed] : Tree.packing(Each.Body->Parts[1].Token))
      Attributes.add(Essence + std::to_string(Alignment), When & Packed);
    for (const Node *Member : Each.Body->slot(1)->Nodes) {
      Cond Has = Member->When & When;
      if (failed() || !possible(Has))
        continue;
      if (Member->Kind == NodeKind::Declaration)
        declarators(*Member->slot(0), Has, Scope::Record,
                    Member->Parts.size() > 1 ? Member->Parts[1].Token
                                             : NoToken);
      else if (Member->Kind == NodeKind::Assertion)
        assertion(*Member, Has, Whole);
    }
    if (Impossible && How.Early && !Saved.get().Early) {
      Impossible.reset();
      splitOn(Each.When);
    }
  }
  parts(N, N.When & Whole, 3);

  pick(Attributes, Whole);

  std::string Signature;
  std::optional<Cond> Varies = Own.Reordered;
  for (const Layout::Entry &Each : Own.Entries) {
    Signature += portable(Each.Key) + ";";
    if (!Varies && !covers(Each.When, Whole))
      Varies = Each.When;
    // Nothing can follow a flexible array.
    if (llvm::StringRef(Each.Key).contains("[]:") &&
        &Each != &Own.Entries.back())
      splitOn(Each.When);
  }
  if (Varies && Seen.count(Of) && !TooMany.contains(Of)) {
    // All the cuts at once, or there would be a pass for each member.
    for (const Layout::Entry &Each : Own.Entries)
      if (!covers(Each.When, Whole))
        Wanted.push_back(Each.When);
    splitOn(*Varies);
  }
  change(Part.Merged, Part.Merged || Varies);
  change(Part.Layout, Signature);
  AnyMerged |= Varies && !failed();
  if (Varies && TooMany.contains(Of))
    caveat(N.Parts[1].Token,
           (Words[Of->Keyword] + " " +
            (Of->Name ? Words[Of->Name] : "without a name") +
            " has a merged layout, which " + S.place(Seen.lookup(Of)).File +
            ":" + llvm::Twine(S.place(Seen.lookup(Of)).Line) +
            " can see: it has more than " + llvm::Twine(Options.MaxLayouts) +
            " exact ones")
               .str());
}

void Rules::definition(const Node &N, Cond Context) {
  const Fact *What = pickFact(N.Facts, Context);
  const Tag *Of = What ? What->Ty->Own : nullptr;
  TagCopy *Part = Of ? pickTag(Of, Context) : nullptr;
  if (!Part)
    return;
  TokenId Keyword = firstToken(N, Context);
  if (How.Dry && (Of->Name || !InExpression))
    return text(Words[Of->Keyword] + " #" + llvm::Twine(Of->Index) + "/" +
                llvm::Twine(Part - tagCopies(Of).data()));
  if (covers(Part->Defined, Context) && !AnonymousIn &&
      (Of->Name || !InExpression)) {
    Dirty |= !Of->Name && NeedsName.insert(Of).second;
    token(Keyword);
    return text(" " + Part->Name + " ");
  }

  // A tag in an expression is written wherever the expression is.
  Cond Whole = (InExpression && !Of->Name) || AnonymousIn
                   ? Context
                   : Part->When & ScopeContext,
       Defined;
  for (const Definition &Each : Definitions[Of])
    Defined |= Each.When;
  Whole &= Defined;
  change(Part->Defined, Part->Defined | Whole);
  Checkpoint Start = checkpoint();
  size_t Known = Wanted.size();
  if (N.Kind == NodeKind::Enum)
    enumeration(N, What->Ty, *Part, Whole);
  else
    record(N, Of, *Part, Whole);
  if (!Split || (InExpression && !Of->Name)) {
    Wanted.resize(Known);
    return;
  }

  // It needs more copies, which the next pass will have.
  Wanted.push_back(*std::exchange(Split, std::nullopt));
  std::vector<Cond> By(Wanted.begin() + ptrdiff_t(Known), Wanted.end());
  Wanted.resize(Known);
  rollBack(Start);
  llvm::SmallVector<Cond> Parts;
  for (const TagCopy &Each : tagCopies(Of))
    Parts.push_back(Each.When & Defined);
  llvm::append_range(By, TagCuts.lookup(Of));
  unsigned Limit = Seen.count(Of) && !TooMany.contains(Of)
                       ? Options.MaxLayouts
                       : Options.MaxVariants;
  for (Cond Cut : By)
    for (size_t I = 0, Count = Parts.size(); I < Count && Count <= Limit; ++I)
      if (possible(Parts[I] & Cut) && possible(Parts[I] - Cut)) {
        Parts.push_back(Parts[I] - Cut);
        Parts[I] &= Cut;
      }
  if (Parts.size() == tagCopies(Of).size() ||
      (Parts.size() > Limit && Limit == Options.MaxVariants &&
       (!Seen.count(Of) || TooMany.contains(Of))))
    return cannot(Keyword, "this definition has too many variants");
  Dirty = true;
  if (Parts.size() > Limit) {
    TooMany.insert(Of);
    TagCuts.erase(Of);
    Restart = true;
  } else {
    for (Cond Cut : By)
      refine(TagCuts[Of], Cut);
  }
  token(Keyword);
}

std::string Rules::recordKey(const Tag *Of) {
  Place At = S.place(Definitions[Of][0].Body->Parts[1].Token);
  return At.File + ":" +
         (Of->Name ? Words[Of->Name].str()
                   : std::to_string(At.Line) + ":" + std::to_string(At.Column));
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
    std::string Layout;
    for (const TagCopy &Part : Parts)
      Layout += Part.Layout + "|";
    All.push_back({recordKey(Of), Seen.count(Of) && !TooMany.contains(Of),
                   !Merged, Merged ? Layout : "", At});
  }
  llvm::sort(All, [](auto &A, auto &B) { return A.Key < B.Key; });
  return All;
}

} // namespace reconfigure
