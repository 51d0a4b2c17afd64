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

  explicit Reachability(const ChoiceTree &Tree) {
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

  llvm::MapVector<Word, llvm::SmallVector<const Item *, 1>> Declarers;
  llvm::DenseMap<Word, Uses> Used;

private:
  static bool isRoot(const Fact &What) {
    return What.has(Fact::Defined | Fact::Tentative) &&
           (What.has(Fact::Retained | Fact::SelfRunning | Fact::Alias) ||
            (What.has(Fact::External) && !What.has(Fact::InlineOnly)));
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
      // With an asm label, the linker looks for another name.
      if (!What->has(Fact::External) || (What->has(Fact::Labelled) && !Defines))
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
