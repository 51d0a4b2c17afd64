//===- Symbols.cpp - What the linker will see -----------------------------===//

#include "Rules.h"

namespace reconfigure {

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

void Rules::findUses() {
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
      auto &[Known, First] =
          Used.try_emplace(Use.Name, Cond::never(), Use.At).first->second;
      First = std::min(First, Use.At);
      if (When.implies(Known))
        continue;
      Known |= When;
      for (const Item *Other : Declarers.lookup(Use.Name))
        if (Other->Root->Kind != NodeKind::Function || !Other->LinksInBody ||
            Other->Declares.front() == Use.Name)
          Emit(Other, When & Other->Root->When);
    }
  }
}

/// Keeps what the program needs, and of the rest what does not vary.
void Rules::selectItems() {
  llvm::SmallVector<const Item *> Open;
  auto Select = [&](const Item *Each) {
    if (Selected.insert(Each).second)
      Open.push_back(Each);
  };
  auto ForEachNeeded = [&](const Item &Each, auto Visit) {
    for (const Reference &Use : Each.References)
      for (const auto *Table : {&Declarers, &TagDeclarers})
        if (auto It = Table->find(Use.Name); It != Table->end())
          llvm::for_each(It->second, Visit);
    // All the declarations of one name go together.
    for (Word Name : Each.Declares)
      llvm::for_each(Declarers[Name], Visit);
    for (Word Name : Each.DeclaresTags)
      llvm::for_each(TagDeclarers[Name], Visit);
  };
  llvm::DenseSet<const Item *> Varying;
  for (const Item *Each : Tree.Items) {
    const Node &Root = *Each->Root;
    bool Varies = false;
    for (TokenId T = Root.Begin; T < Root.End && !Varies; ++T)
      Varies = !S.Tokens[T].When.isAlways() || S.Tokens[T].FeatureValue;
    if (!Varies && !S.Tokens[Root.Begin].Included)
      ForEachNeeded(*Each, [&](const Item *Other) {
        Varies |=
            Varying.contains(Other) && !S.Tokens[Other->Root->Begin].Included;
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

/// A variant that uses a static function and does not define it fails to link.
/// The others still have to.
void Rules::defineMissing(Word Name, const Copy &C, Runtime &Start) {
  auto [Live, FirstUse] = Used.lookup(Name);
  if (Cond Missing = (Live & C.When & Sound) - C.Defined;
      Valid.possible(Missing)) {
    std::string Message = "undefined reference to '" + Words[Name].str() + "'";
    Result.Findings.push_back(
        {S.place(FirstUse), Severity::Error, "link", Message,
         Valid.describe(Missing.given(Sound) & Presence),
         /*Exact=*/true, Valid.logic().toConfiguration(Valid.witness(Missing)),
         /*Confirmed=*/true});
    Start.Refusals.push_back(
        {Valid.logic().toFormula(Missing), "it does not link: " + Message});
  }
  if (possible(C.Defined) || !C.Declared)
    return;
  if (!llvm::StringRef(Postamble).contains("reconfigure_missing"))
    Postamble +=
        "static void reconfigure_missing(void) { __builtin_trap(); }\n";
  Postamble += ("static __typeof__(" + C.Name + ") " + C.Name +
                " __attribute__((__alias__(\"reconfigure_missing\")));\n")
                   .str();
}

std::vector<Symbol> Rules::symbols(Runtime &Start) {
  llvm::MapVector<Word, TokenId> Names;
  llvm::DenseSet<Word> Referenced;
  for (const Item *Each : Tree.Items) {
    if (!Selected.contains(Each) || S.Tokens[Each->Root->Begin].Included)
      continue;
    for (const Reference &Use : Each->References)
      if (possible(Use.When)) {
        Names.insert({Use.Name, Use.At});
        Referenced.insert(Use.Name);
      }
    for (Word Name : Each->Declares)
      Names.insert({Name, Each->Root->Begin});
  }
  bool IsProgram = llvm::any_of(
      copies(word::Main), [&](const Copy *C) { return possible(C->Defined); });
  std::vector<Symbol> All;
  for (auto [Name, Mentioned] : Names) {
    auto [Live, FirstUse] = Used.lookup(Name);
    Symbol New{Words[Name].str()};
    Cond External;
    llvm::SmallVector<const Copy *> Undefined;
    for (const Copy *C : std::vector<Copy *>(copies(Name))) {
      if (C->What->has(Fact::Internal) && C->What->Is == Fact::Function &&
          !C->System && Referenced.contains(Name))
        defineMissing(Name, *C, Start);
      if (!C->What->has(Fact::External))
        continue;
      External |= C->What->has(Fact::Labelled) && !possible(C->Defined)
                      ? Cond::never()
                      : C->When;
      New.System |= C->System || C->What->has(Fact::Library);
      if (!possible(C->Defined) || C->What->has(Fact::InlineOnly) ||
          C->System) {
        Undefined.push_back(C);
      } else if (!C->Yields) {
        TokenId At = Mentioned;
        for (const Item *Each : Declarers.lookup(Name))
          At = possible(Each->Root->When & C->Defined) &&
                       Each->Declares.front() == Name
                   ? Each->Root->Begin
                   : At;
        llvm::StringRef Link = Name == word::Main ? "main"
                               : C->Label.empty() ? C->Name
                                                  : C->Label;
        Cond Weak = yielding(Name);
        for (Cond When : {C->Defined - Weak, C->Defined & Weak})
          if (possible(When))
            New.Definitions.push_back({Valid.logic().toFormula(When),
                                       Link.str(), When.implies(Weak),
                                       S.place(At)});
        if (Link == New.Name && !Options.Plan && isAllocator(Link) &&
            !covers(C->Defined, Cond::always()))
          caveat(At, "libraries call this definition of '" + New.Name +
                         "' in every configuration");
        if (Link != New.Name && !Options.Plan && !IsProgram)
          caveat(At, "'" + New.Name +
                         "' has several definitions, so other units find it "
                         "only if they are rewritten together");
      }
    }
    if (llvm::count_if(copies(Name), [&](const Copy *C) {
          return C->What->has(Fact::Labelled) && possible(C->Defined);
        }) > 1)
      caveat(Mentioned, "'" + New.Name +
                            "' has several definitions with an asm label, so "
                            "the output compiles only if their labels differ");
    New.Referenced = Referenced.contains(Name);
    if (External.isNever() || (!New.Referenced && New.Definitions.empty()))
      continue;
    New.Used = Valid.logic().toFormula(Live & External);
    New.Weak = Valid.logic().toFormula(Live & External & yielding(Name));
    New.FirstUse = S.place(Live.isNever() ? Mentioned : FirstUse);

    // What only some variants refer to may be missing, and the others still
    // link.
    for (const Copy *C : New.Referenced ? llvm::ArrayRef(Undefined)
                                        : llvm::ArrayRef<const Copy *>()) {
      Cond Needs = Live & C->When;
      llvm::StringRef Link = C->Label.empty() ? C->Name : C->Label;
      if (C->What->has(Fact::Weak | Fact::Labelled | Fact::InlineOnly))
        continue;
      bool Weak =
          (!Options.Plan && !New.System && !covers(Needs, Cond::always()) &&
           (IsProgram || !possible(Needs))) ||
          (C->Name != New.Name && C->Label.empty() && !possible(Needs));
      if (!Weak && Link == New.Name)
        New.Imports.push_back(C->Name.str());
      if (!Weak)
        continue;
      Preamble += "#pragma weak " + C->Name.str() + "\n";
      if (!Options.Plan && possible(Needs))
        Start.Refusals.push_back(
            {Valid.logic().toFormula(Needs),
             "it needs '" + New.Name + "', which is not linked", Link.str()});
    }
    All.push_back(std::move(New));
  }
  return All;
}

} // namespace reconfigure
