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
// can see the layout, there is an exact copy of the record for each. Variants
// of a pointer do not change that layout, and share a union instead: copies
// would spread to every record that points to one with copies.
//
//===----------------------------------------------------------------------===//

#include "Layout.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {

Cases<llvm::StringRef> Rules::memberNames(const Tag *Of, Word Name,
                                          Cond Context) {
  Cases<llvm::StringRef> Names;
  if (auto It = Members.find({Of, Name}); It != Members.end())
    Names = It->second.within(Context);
  Names.add(Words[Name], Context - Names.domain());
  return Names;
}

/// The member in `counted_by(n)` or `sized_by(n)`.
void Rules::countingMember(TokenId At, Cond Context) {
  Cases<llvm::StringRef> Names = memberNames(InRecord->Of, wordAt(At), Context);
  if (const llvm::StringRef *Name = pick(Names, Context))
    named(At, *Name);
}

/// Adds a member, or finds that other configurations gave it already. Returns
/// its name, and whether it is new.
std::pair<llvm::StringRef, bool>
Rules::addMember(Word Name, TokenId At, const std::string &Key, Cond When) {
  Layout &Own = *InRecord;
  auto Same = llvm::find_if(Own.Entries, [&](const Layout::Entry &E) {
    return E.Key == Key && !E.When.meets(When);
  });
  bool Reordered =
      std::any_of(Same, Own.Entries.end(), [&](const Layout::Entry &Later) {
        return Later.When.meets(When);
      });
  // An array that ends its record may be used past its length.
  if (Reordered && llvm::StringRef(Key).contains('['))
    Same = Own.Entries.end();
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
    const Lexeme &Where = S.Lexemes[S.Tokens[At].Lexeme];
    std::string Room =
        Name ? Words[Name].str()
             : std::to_string(Where.Line) + ":" + std::to_string(Where.Column);
    // One use of a macro can give several without a name.
    while (!Name && llvm::any_of(Own.Entries, [&](const Layout::Entry &E) {
      return E.Room == Room && E.When.meets(When);
    }))
      Room += '+';
    Own.Entries.push_back({Key, Copied, When, Room, Where.Line});
  } else {
    if (Reordered)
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

/// Whether member \p Name is aligned by more than its type, in a way that a
/// union around it would hide.
static bool isPlaced(llvm::ArrayRef<Field> Fields, Word Name, Cond Context) {
  return llvm::any_of(Fields, [&](const Field &Each) {
    return llvm::any_of(Each.Placed.within(Context), [&](auto &C) {
      return Each.Facts.empty() ? C.Value.Packed : Each.Name == Name;
    });
  });
}

void Rules::member(Line &L, const Node &Head, Cond Context) {
  TokenId At = Head.token(Role::Declared);
  Word Name = At == NoToken ? word::None : wordAt(At);
  struct Form {
    std::string Key;
    Copy As;
    /// Its type alone gives its size and its alignment, and holds no record.
    bool Simple;
  };
  std::vector<Form> Forms;
  bool Written = forFewVariants(Context, Options.MaxVariants, [&](Cond When) {
    const Fact *What = pickFact(Head.Facts, When);
    if (!What)
      return;
    // First without effect, for it may be the same as an earlier member.
    Copy As{Name, When, What, Words[Name]};
    std::string Key = Words[Name].str() + ":" +
                      typeKeys(What->Ty, When)[0].Value + ":" +
                      std::to_string(What->Width);
    bool Simple = !What->Ty->held() && !What->Width &&
                  What->Ty->Is != Type::IncompleteArray;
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
      std::string Essence = essence(Start.Fragments, false);
      Simple &= Essence.empty();
      Key += Essence;
      rollBack(Start);
    }
    const Tag *Held = What->Ty->held();
    const TagCopy *Inner = Held && How.Early ? pickTag(Held, When) : nullptr;
    if (Inner && !Inner->System && !covers(Inner->Defined, When) &&
        llvm::none_of(L.List.Nodes, [&](const Node *N) {
          return contains(*N, NodeKind::Record) || contains(*N, NodeKind::Enum);
        }))
      return cannot(Head.Begin, "its type is defined later");
    if (!failed())
      Forms.push_back({Key, As, Simple});
  });
  if (!Written)
    return cannot(firstToken(Head, Context),
                  "this member has too many variants");

  // Units find the variants in different orders, and must agree on one.
  std::multimap<std::string, Form *> Ordered;
  for (Form &Each : Forms)
    Ordered.emplace(portable(Each.Key), &Each);
  const Tag *Of = InRecord->Of;
  bool Overlays =
      Forms.size() > 1 && Seen.count(Of) && !TooMany.contains(Of) &&
      !NeedsCopies.contains(Of) && !isPlaced(Tree.fields(Of), Name, Context) &&
      llvm::all_of(Forms, [&](const Form &Each) {
        return Each.Simple &&
               Each.As.What->Ty->isLaidOutAs(*Forms[0].As.What->Ty) &&
               llvm::none_of(InRecord->Entries, [&](const Layout::Entry &E) {
                 return E.Key == Each.Key;
               });
      });
  // A cast to a union, or a transparent one, finds only its own members.
  bool Wraps = Overlays && Of->Keyword != word::Union;
  if (Wraps) {
    endLine(L);
    write(Fragment::Before, firstToken(*L.List.Nodes[0], Context),
          "__extension__ union { ");
  }
  for (Form *Each : llvm::make_second_range(Ordered)) {
    auto [Copied, New] =
        addMember(Name, firstToken(Head, Context), Each->Key, Each->As.When);
    if (!New)
      continue;
    Each->As.Name = Copied;
    InRecord->Entries.back().Overlaid =
        Overlays && Each != Ordered.begin()->second;
    writeMember(L, [&] {
      startLine(L, Each->As.When);
      declarator(Head, Each->As.When, Each->As);
    });
  }
  if (Wraps) {
    endLine(L);
    text("}; ");
  }
}

void Rules::anonymousMember(Line &L, const Node &Specifiers, Cond Context) {
  bool Written = forFewVariants(Context, Options.MaxVariants, [&](Cond When) {
    const Fact *What = pickFact(Specifiers.Facts, When);
    if (!What || !addMember(word::None, Specifiers.Begin,
                            typeKeys(What->Ty, When)[0].Value, When)
                      .second)
      return;
    llvm::SaveAndRestore Inside(AnonymousIn, InRecord);
    endLine(L);
    writeMember(L, [&] { startLine(L, When); });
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
  // From here on, a union of variants is one member without a name.
  size_t Variants = Own.Entries.size();
  for (size_t I = Variants; I--;)
    if (Own.Entries[I].Overlaid) {
      Own.Entries[I - 1].When |= Own.Entries[I].When;
      Own.Entries[I - 1].Name = "";
      Own.Entries.erase(Own.Entries.begin() + ptrdiff_t(I));
    }
  change(Part.Overlaid, Part.Overlaid || Own.Entries.size() < Variants);
  std::vector<std::pair<std::string, Room>> Written;
  if (Options.Plan)
    for (const Layout::Entry &Each : Own.Entries)
      Written.emplace_back(Each.Name, Own.roomOf(Each));
  change(Part.Members, Written);
  if (Planned.count(Of) && !failed())
    writeRooms(Own, Part);
  parts(N, N.When & Whole, 3);
  pick(Attributes, Whole);

  std::string Signature;
  std::vector<std::pair<Cond, Cond>> Choices;
  std::optional<Cond> Varies = Own.Reordered;
  for (const Layout::Entry &Each : Own.Entries) {
    Signature += portable(Each.Key) + ";";
    if (llvm::StringRef(Each.Key).contains('/'))
      Choices.emplace_back(Each.When, Whole - Each.When);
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
  // These take effect in the next pass, where a union may save the copies.
  if (!Own.Entries.empty() && !covers(Own.Entries[0].When, Whole) &&
      Hidden.count(Of))
    see(Of, Hidden[Of]);
  seeRows(Of);
  // A unit to which its pointers are opaque does not know that they vary.
  if (Varies && Options.Kind == Dialect::Run && !Seen.count(Of) &&
      !TooMany.contains(Of) && hasOneLayout(Of, Whole))
    see(Of, N.Parts[1].Token);
  bool Merged = Varies || Planned.count(Of);
  change(Part.Merged, Part.Merged || Merged);
  change(Part.Layout, Signature);
  change(Part.Choices, Choices);
  AnyMerged |= Merged && !failed();
  if (Merged && TooMany.contains(Of) && Seen.count(Of))
    caveat(N.Parts[1].Token,
           (Words[Of->Keyword] + " " +
            (Of->Name ? Words[Of->Name] : "without a name") +
            " has a merged layout, which " + S.place(Seen.lookup(Of)).File +
            ":" + llvm::Twine(S.place(Seen.lookup(Of)).Line) +
            " can see: it has more than " + llvm::Twine(Options.MaxLayouts) +
            " exact ones" +
            (Planned.count(Of) ? ", or differs between units" : ""))
               .str());
}

} // namespace reconfigure
