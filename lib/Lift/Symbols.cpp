//===- Symbols.cpp - What the variants' object files hold -----------------===//
//
// A check links the variants, not a rewritten program. So the choice tree is
// enough: when each external name is defined, and when emitted code uses it.
//
//===----------------------------------------------------------------------===//

#include "Lifter.h"

namespace reconfigure {
namespace {

/// Follows references from what an object file has in any case.
class Reachability {
public:
  struct Uses {
    Cond When;
    TokenId First = NoToken;
  };

  explicit Reachability(const ChoiceTree &Tree) : Tree(Tree) {
    for (const Item *Each : Tree.Items)
      for (Word Name : Each->Declares)
        if (auto &All = Declarers[Name]; All.empty() || All.back() != Each)
          All.push_back(Each);
    for (const Item *Each : Tree.Items)
      for (Word Name : Each->Declares)
        if (auto It = Tree.Globals.find(Name);
            It != Tree.Globals.end() && isOwnName(*Each, Name))
          for (auto [What, When] : It->second.Facts)
            if (isRoot(*What))
              emit(Each, When);
    while (!Open.empty())
      follow(*Open.pop_back_val());
  }

  /// A function's body may declare other names too.
  static bool isOwnName(const Item &Each, Word Name) {
    return Each.Root->Kind != NodeKind::Function || !Each.LinksInBody ||
           Each.Declares.front() == Name;
  }

  /// What the definition of \p From uses, itself or through static ones.
  llvm::MapVector<Word, Cond> usesOf(Word From) const {
    llvm::MapVector<Word, Cond> Reached;
    llvm::SmallVector<std::pair<Word, Cond>> Left{{From, Cond::always()}};
    while (!Left.empty()) {
      auto [Name, Around] = Left.pop_back_val();
      for (const Item *Each : Declarers.lookup(Name))
        for (const Reference &Use : isOwnName(*Each, Name)
                                        ? llvm::ArrayRef(Each->References)
                                        : llvm::ArrayRef<Reference>()) {
          Cond When = Use.Live & Around & Each->Root->When;
          if (When.isNever() || When.implies(Reached[Use.Name]))
            continue;
          Reached[Use.Name] |= When;
          if (!(When -= whenLinked(Use.Name)).isNever())
            Left.emplace_back(Use.Name, When);
        }
    }
    return Reached;
  }

  llvm::MapVector<Word, llvm::SmallVector<const Item *, 1>> Declarers;
  llvm::DenseMap<Word, Uses> Used;

private:
  static bool isRoot(const Fact &What) {
    return What.has(Fact::Defined | Fact::Tentative) &&
           (What.has(Fact::Retained | Fact::SelfRunning | Fact::Alias) ||
            (What.has(Fact::External) && !What.has(Fact::InlineOnly)));
  }

  /// Where a use of \p Name is one of a symbol that the linker resolves.
  Cond whenLinked(Word Name) const {
    Cond When;
    if (auto It = Tree.Globals.find(Name); It != Tree.Globals.end())
      for (auto [What, Has] : It->second.Facts)
        if (What->has(Fact::External) && !What->has(Fact::InlineOnly))
          When |= Has;
    return When;
  }

  void emit(const Item *Each, Cond When) {
    Cond &Known = Emitted[Each];
    if ((When &= Each->Root->When).implies(Known))
      return;
    Known |= When;
    Open.push_back(Each);
  }

  void follow(const Item &Each) {
    Cond Around = Emitted[&Each];
    for (const Reference &Use : Each.References) {
      Cond When = Use.Live & Around;
      if (When.isNever())
        continue;
      Uses &Known = Used[Use.Name];
      Known.First = std::min(Known.First, Use.At);
      if (When.implies(Known.When))
        continue;
      Known.When |= When;
      for (const Item *Other : Declarers.lookup(Use.Name))
        if (isOwnName(*Other, Use.Name))
          emit(Other, When);
    }
  }

  const ChoiceTree &Tree;
  llvm::DenseMap<const Item *, Cond> Emitted;
  llvm::SmallVector<const Item *> Open;
};

/// Where one name is each of these.
struct Linkage {
  Cond External, Defined, Weak, MissingStatic;
  bool Library = false;

  Linkage(const Global &G, bool AllCommon) {
    for (auto [What, When] : G.Facts) {
      bool Defines = What->has(Fact::Defined | Fact::Tentative);
      if (What->has(Fact::Internal) && What->Is == Fact::Function && !Defines)
        MissingStatic |= When;
      if (!What->has(Fact::External))
        continue;
      External |= When;
      Library |= What->has(Fact::Library);
      if (Defines && !What->has(Fact::InlineOnly))
        Defined |= When;
      if (What->has(Fact::Weak) ||
          (What->has(Fact::Tentative) &&
           !What->has(Fact::Defined | Fact::PerThread) &&
           (What->has(Fact::Common) || AllCommon)))
        Weak |= When;
    }
  }
};

} // namespace

/// Where \p Each, which declares \p Name, also defines it.
static Cond definesName(const Item &Each, Word Name, const Stream &S) {
  const Node &Root = *Each.Root;
  Cond Result;
  if (Root.Kind == NodeKind::Function || Root.Kind == NodeKind::Declaration)
    forEachDeclarator(*Root.slot(0), [&](const Node &Head, Cond Present) {
      TokenId At = Head.token(Role::Declared);
      if (At != NoToken && S.Tokens[At].Text == Name)
        for (auto [What, When] : Head.Facts)
          if (What->has(Fact::Defined | Fact::Tentative))
            Result |= When & Present & Root.When;
    });
  return Result;
}

/// The text of the `asm` label in the declarator of \p Name, if it has one.
static std::string assemblerLabel(const Item &Each, Word Name,
                                  const Stream &S) {
  std::string Label;
  if (Each.Root->Kind != NodeKind::Declaration)
    return Label;
  forEachDeclarator(*Each.Root->slot(0), [&](const Node &Head, Cond) {
    TokenId At = Head.token(Role::Declared);
    if (At == NoToken || S.Tokens[At].Text != Name || !Label.empty())
      return;
    bool Inside = false;
    for (const Part &P : Head.Parts) {
      llvm::StringRef Text = P.Child ? "" : S.spelling(P.Token);
      if (Inside && Text.starts_with("\""))
        Label += Text.drop_front().drop_back();
      Inside = Text.trim('_') == "asm" || (Inside && Text != ")");
    }
  });
  return Label;
}

/// Whether a linker keeps the definition though nothing uses it. The script
/// that places a named section mostly keeps it.
static bool isKept(const Global &G, llvm::ArrayRef<const Item *> Declarers,
                   const Stream &S) {
  bool Object = false;
  for (auto [What, When] : G.Facts) {
    if (What->has(Fact::SelfRunning | Fact::Alias | Fact::Retained))
      return true;
    Object |= What->Is == Fact::Object;
  }
  return Object && llvm::any_of(Declarers, [&](const Item *Each) {
           for (TokenId T = Each->Root->Begin;
                T < Each->Root->End && S.Tokens[T].Text != word::Assign; ++T)
             if (S.spelling(T).trim('_') == "section")
               return true;
           return false;
         });
}

void describeLinkage(const ChoiceTree &Tree, Preprocessed &Unit, bool Users,
                     std::vector<Symbol> &Symbols) {
  const Stream &S = Unit.Tokens;
  Logic &L = Unit.Valid->logic();
  llvm::DenseMap<Word, Symbol *> ByName;
  for (Symbol &Each : Symbols)
    if (Word Name = S.Words->find(Each.Name); Tree.Globals.contains(Name))
      ByName[Name] = &Each;
  for (const Item *Each : Tree.Items)
    for (Word Name : Each->Declares) {
      Symbol *Own = ByName.lookup(Name);
      if (!Own)
        continue;
      Cond PerThread;
      bool Labelled = false;
      for (auto [What, When] : Tree.Globals.find(Name)->second.Facts) {
        Labelled |= What->has(Fact::Labelled);
        if (What->has(Fact::PerThread))
          PerThread |= When;
      }
      if (!PerThread.isNever())
        Own->PerThread = L.toFormula(PerThread);
      if (S.Tokens[Each->Root->Begin].System) {
        if (std::string File = S.place(Each->Root->Begin).File;
            !File.starts_with("/usr/"))
          Own->Header = std::move(File);
      } else if (std::string Label = Labelled && !Own->Labelled
                                         ? assemblerLabel(*Each, Name, S)
                                         : "";
                 !Label.empty()) {
        for (SymbolDefinition &D : Own->Definitions)
          D.LinkName = Label;
        Own->Name = std::move(Label);
        Own->Labelled = true;
      }
    }
  if (!Users)
    return;
  Reachability Graph(Tree);
  for (const auto &[Name, Items] : Graph.Declarers) {
    auto Found = Tree.Globals.find(Name);
    if (Found == Tree.Globals.end())
      continue;
    const Symbol *From = ByName.lookup(Name);
    bool Kept = isKept(Found->second, Items, S);
    if (Kept || (From && !From->Definitions.empty()))
      for (auto [Used, When] : Graph.usesOf(Name))
        if (Symbol *To = ByName.lookup(Used))
          To->Users.emplace_back(Kept ? "" : From->Name, L.toFormula(When));
  }
}

void Lifter::describeSymbols() {
  Logic &L = Valid.logic();
  Cond ErrorFree = Options.Within - Out.Broken - Out.Uncovered;
  auto Matters = [&](Cond When) { return Valid.possible(When & ErrorFree); };
  bool AllCommon = false;
  for (llvm::StringRef Flag : Clang.command().Flags)
    AllCommon = Flag == "-fcommon" || (AllCommon && Flag != "-fno-common");

  Reachability Graph(Out.Tree);
  for (const auto &[Name, Items] : Graph.Declarers) {
    auto Found = Out.Tree.Globals.find(Name);
    if (Found == Out.Tree.Globals.end())
      continue;
    auto [Live, FirstUse] = Graph.Used.lookup(Name);
    Linkage Is(Found->second, AllCommon);
    Symbol New{(*S.Words)[Name].str()};
    New.System = Is.Library || llvm::any_of(Items, [&](const Item *Each) {
                   return S.Tokens[Each->Root->Begin].System;
                 });
    if (Cond Missing = Live & Is.MissingStatic & ErrorFree;
        !New.System && Valid.possible(Missing))
      Out.Findings.push_back(
          {S.place(FirstUse), Severity::Error, "link",
           "undefined reference to '" + New.Name + "'",
           Valid.describe(Missing.given(ErrorFree) & Options.Within),
           /*Exact=*/true, L.toConfiguration(Valid.witness(Missing)),
           /*Confirmed=*/true});

    // A later declaration inherits the definition of an earlier one.
    Cond Left = Is.Defined;
    for (const Item *Each :
         Left.isNever() ? llvm::ArrayRef<const Item *>() : Items) {
      Cond Here = Left & definesName(*Each, Name, S);
      Left -= Here;
      for (Cond When : {Here - Is.Weak, Here & Is.Weak})
        if (Matters(When))
          New.Definitions.push_back({L.toFormula(When), New.Name,
                                     When.implies(Is.Weak),
                                     S.place(Each->Root->Begin)});
    }
    New.Referenced = Matters(Live & Is.External);
    if (New.Referenced) {
      New.Used = L.toFormula(Live & Is.External);
      New.Weak = L.toFormula(Live & Is.Weak);
      New.FirstUse = S.place(FirstUse);
    }
    if (New.Referenced || !New.Definitions.empty())
      Out.Symbols.push_back(std::move(New));
  }
}

} // namespace reconfigure
