//===- UnitIndex.cpp - What is found once about a unit --------------------===//

#include "Core/UnitIndex.h"
#include "Core/Pragmas.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"

namespace reconfigure::rewriting {

bool containsKind(const Node &N, NodeKind Kind) {
  return N.Kind == Kind || llvm::any_of(N.Parts, [&](const Part &P) {
           return P.Child &&
                  llvm::any_of(P.Child->Nodes, [&](const Node *Child) {
                    return !Child->When.isNever() && containsKind(*Child, Kind);
                  });
         });
}

bool containsKind(const Slot &In, NodeKind Kind) {
  return llvm::any_of(In.Nodes,
                      [&](const Node *N) { return containsKind(*N, Kind); });
}

TokenId firstToken(const Node &N, Cond When) {
  const Part &First = N.Parts[0];
  if (!First.Child)
    return First.Token;
  for (const Node *Child : First.Child->Nodes)
    if (Child->Kind != NodeKind::Broken && Child->When.meets(When))
      return firstToken(*Child, When);
  return First.Child->Begin;
}

const Node &withoutBrackets(const Node &N) {
  return N.Kind == NodeKind::Paren && N.slot(0)->Nodes.size() == 1
             ? withoutBrackets(*N.slot(0)->Nodes[0])
             : N;
}

bool isArrayCount(const Node &N) {
  if (N.Kind != NodeKind::Binary || N.Operator != word::Slash)
    return false;
  llvm::SmallPtrSet<const Tag *, 2> Held;
  for (const Slot *Side : {N.slot(0), N.slot(1)}) {
    const Node &Size = withoutBrackets(*Side->Nodes[0]);
    if (Side->Nodes.size() > 1 || Size.Kind != NodeKind::Size ||
        Size.Operator != word::Sizeof)
      return false;
    for (auto [O, When] : Size.Covers)
      Held.insert(O->Measured->held());
  }
  return Held.size() == 1 && *Held.begin();
}

UnitIndex::UnitIndex(const Stream &S, const ChoiceTree &Tree,
                     llvm::ArrayRef<std::string> Flags)
    : S(S), Tree(Tree), Names(S) {
  for (llvm::StringRef Flag : Flags)
    AllCommon = Flag == "-fcommon" || (AllCommon && Flag != "-fno-common");
  PackingVaries = llvm::any_of(S.Marks, [&](const Mark &M) {
    return !M.Included && !M.When.isAlways() &&
           isPragma(S, M, PragmaKind::Pack);
  });
  findDeclarers();
  selectItems();
  findUses();
  for (const Item *Each : Tree.Items)
    if (isSelected(*Each) && !isIncluded(*Each))
      findDefinitions(*Each->Root, Cond::always());
}

void UnitIndex::findDeclarers() {
  for (const Item *Each : Tree.Items) {
    for (auto [Declared, Table] :
         {std::pair(&Each->Declares, &Declarers),
          std::pair(&Each->DeclaresTags, &TagDeclarers)})
      for (Word Name : *Declared)
        if (auto &All = (*Table)[Name]; All.empty() || All.back() != Each)
          All.push_back(Each);
    if (isIncluded(*Each))
      for (Word Name : Each->DeclaresTags)
        ++TagsNamed[Name];
  }
}

/// Where the variant's object file has the item whether or not it is named.
static Cond emittedAnyway(const Item &Each, const ChoiceTree &Tree) {
  Cond When;
  for (Word Name : Each.Declares)
    if (auto It = Tree.Globals.find(Name); It != Tree.Globals.end())
      for (auto [What, Has] : It->second.Facts) {
        bool Defined = What->has(Fact::Defined | Fact::Tentative);
        if (Defined &&
            (What->has(Fact::Retained | Fact::SelfRunning | Fact::Alias) ||
             (What->has(Fact::External) && !What->has(Fact::InlineOnly))))
          When |= Has;
      }
  return When & Each.Root->When;
}

void UnitIndex::selectItems() {
  llvm::SmallVector<const Item *> Open;
  auto Select = [&](const Item *Each) {
    if (Selected.insert(Each).second)
      Open.push_back(Each);
  };
  auto ForEachNeeded = [&](const Item &Each, auto Visit) {
    for (const Reference &Use : Each.References) {
      llvm::for_each(declarers(Use.Name), Visit);
      llvm::for_each(tagDeclarers(Use.Name), Visit);
    }
    // All the declarations of one name go together.
    for (Word Name : Each.Declares)
      llvm::for_each(declarers(Name), Visit);
    for (Word Name : Each.DeclaresTags)
      llvm::for_each(tagDeclarers(Name), Visit);
  };
  llvm::DenseSet<const Item *> Varying;
  for (const Item *Each : Tree.Items) {
    const Node &Root = *Each->Root;
    bool Varies = false;
    for (TokenId T = Root.Begin; T < Root.End && !Varies; ++T)
      Varies = !S.Tokens[T].When.isAlways() || S.Tokens[T].FeatureValue;
    if (!Varies && !isIncluded(*Each))
      ForEachNeeded(*Each, [&](const Item *Other) {
        Varies |= Varying.contains(Other) && !isIncluded(*Other);
      });
    if (Varies)
      Varying.insert(Each);
    const Token &First = S.Tokens[Root.Begin];
    bool Own = S.Lexemes[First.Lexeme].File == S.Lexemes.back().File ||
               Root.Kind == NodeKind::Other;
    if (First.Included || (!First.System && (Own || !Varies)) ||
        !emittedAnyway(*Each, Tree).isNever())
      Select(Each);
  }
  while (!Open.empty())
    ForEachNeeded(*Open.pop_back_val(), Select);
}

void UnitIndex::findUses() {
  llvm::SmallVector<const Item *> Open;
  auto Emit = [&](const Item *Each, Cond When) {
    Cond &Known = Emitted[Each];
    if (!When.implies(Known)) {
      Known |= When;
      Open.push_back(Each);
    }
  };
  for (const Item *Each : Tree.Items)
    Emit(Each, emittedAnyway(*Each, Tree));
  while (!Open.empty()) {
    const Item *Each = Open.pop_back_val();
    Cond Around = Emitted[Each];
    for (const Reference &Use : Each->References) {
      Cond When = Use.Live & Around;
      if (When.isNever())
        continue;
      Uses &Known =
          Used.try_emplace(Use.Name, Uses{Cond::never(), Use.At}).first->second;
      Known.First = std::min(Known.First, Use.At);
      if (When.implies(Known.When))
        continue;
      Known.When |= When;
      for (const Item *Other : declarers(Use.Name))
        if (Other->Root->Kind != NodeKind::Function || !Other->LinksInBody ||
            Other->Declares.front() == Use.Name)
          Emit(Other, When & Other->Root->When);
    }
  }
}

void UnitIndex::findDefinitions(const Node &N, Cond When) {
  if ((When &= N.When).isNever() || N.Kind == NodeKind::Broken)
    return;
  if (N.Kind == NodeKind::Enumerator)
    Enumerators[S.Tokens[N.Parts[0].Token].Text].push_back(When);
  if (N.Kind == NodeKind::Record || N.Kind == NodeKind::Enum) {
    Cases<const Tag *> Defined;
    for (auto [What, Has] : N.Facts.within(When))
      Defined.add(What->Ty->Own, Has);
    for (auto [Of, Has] : Defined) {
      TagsNamed[Of->Name] += Definitions[Of].empty();
      Definitions[Of].push_back({&N, Has});
    }
  }
  for (const Part &P : N.Parts)
    if (P.Child)
      for (const Node *Child : P.Child->Nodes)
        findDefinitions(*Child, When);
}

Cond UnitIndex::whenFlagged(Word Name, uint32_t Flags) const {
  Cond When;
  if (auto It = Tree.Globals.find(Name); It != Tree.Globals.end())
    for (auto [What, Has] : It->second.Facts)
      if (What->has(Flags))
        When |= Has;
  return When;
}

Cond UnitIndex::whenWeak(Word Name) const {
  assert(Tree.Globals.count(Name) && "it has no file scope or linkage");
  Cond When;
  for (auto [What, Has] : Tree.Globals.find(Name)->second.Facts)
    if (What->has(Fact::Weak) || (What->has(Fact::Tentative) &&
                                  !What->has(Fact::Defined | Fact::PerThread) &&
                                  (What->has(Fact::Common) || AllCommon)))
      When |= Has;
  return When;
}

bool UnitIndex::isWholeProgram() const {
  return !whenFlagged(word::Main, Fact::Defined).isNever() &&
         llvm::all_of(Used, [&](const auto &Entry) {
           Word Name = Entry.first;
           llvm::StringRef Text = (*S.Words)[Name];
           Cond Imported =
               (Entry.second.When & whenFlagged(Name, Fact::External)) -
               whenFlagged(Name,
                           Fact::Defined | Fact::Tentative | Fact::Library);
           return Imported.isNever() || Text.starts_with("__start_") ||
                  Text.starts_with("__stop_") ||
                  llvm::any_of(declarers(Name), [&](const Item *Each) {
                    return isIncluded(*Each);
                  });
         });
}

Cond UnitIndex::whenDefined(const Tag *Of) const {
  Cond When;
  for (const Definition &Each : definitions(Of))
    When |= Each.When;
  return When;
}

std::string UnitIndex::recordKey(const Tag *Of, const Definition &One) const {
  TokenId Open = One.openBrace();
  const Lexeme &At = S.Lexemes[S.Tokens[Open].Lexeme];
  auto Digest = S.Digests.find(At.File);
  std::string File = llvm::utohexstr(
      Digest != S.Digests.end() ? Digest->second
                                : llvm::xxh3_64bits(S.place(Open).File));
  if (Of->Name)
    return File + ":" + (*S.Words)[Of->Name].str();
  // One use of a macro can define several.
  unsigned Earlier = 0;
  for (TokenId T = Open; T-- && S.Tokens[T].Lexeme >= S.Tokens[Open].Lexeme &&
                         S.Tokens[Open].InBody;)
    Earlier += S.Tokens[T].Text == word::LBrace &&
               S.Tokens[T].Lexeme == S.Tokens[Open].Lexeme &&
               S.Tokens[Open].When.implies(S.Tokens[T].When);
  return File + ":" + std::to_string(At.Line) + ":" +
         std::to_string(At.Column) + ":" + std::to_string(Earlier);
}

} // namespace reconfigure::rewriting
