//===- Symbols.cpp - What the linker will see -----------------------------===//

#include "Rules/Assembly.h"
#include "Summary/Summary.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure::rewriting {

namespace {

class SymbolSummarizer {
public:
  SymbolSummarizer(Pass &P, Runtime &Start, Rewritten &Into)
      : P(P), Configs(P.Configs), L(Configs.logic()), Start(Start), Into(Into),
        IsProgram(
            llvm::any_of(P.Symbols.copies(word::Main), [&](const Copy *C) {
              return Configs.possible(C->Defined);
            })) {}

  void run() {
    llvm::MapVector<Word, TokenId> FirstMentions;
    llvm::DenseSet<Word> Referenced;
    for (const Item *Each : P.Tree.Items) {
      if (!P.Index.isSelected(*Each) || P.Index.isIncluded(*Each))
        continue;
      for (const Reference &Use : Each->References)
        if (Configs.possible(Use.When)) {
          FirstMentions.insert({Use.Name, Use.At});
          Referenced.insert(Use.Name);
        }
      for (Word Name : Each->Declares)
        FirstMentions.insert({Name, Each->Root->Begin});
    }
    for (auto [Name, At] : FirstMentions)
      summarize(Name, At, Referenced.contains(Name));
    if (P.Options.Plan)
      markAssemblyWords();
  }

private:
  void markAssemblyWords() {
    std::set<llvm::StringRef> Words;
    forEachAssemblyWord(P, [&](llvm::StringRef Name, TokenId) {
      if (!Name.empty() && !llvm::isDigit(Name[0]))
        Words.insert(Name);
    });
    for (Symbol &Each : Into.Symbols)
      Each.InAssembly = Words.erase(Each.Name);
    for (llvm::StringRef Name : Words)
      Into.Symbols.push_back({.Name = Name.str(), .InAssembly = true});
  }

  void summarize(Word Name, TokenId Mentioned, bool Referenced) {
    Symbol New{.Name = P.Words[Name].str(), .Referenced = Referenced};
    Cond External, FromHeader;
    llvm::SmallVector<const Copy *> Undefined;
    unsigned Labelled = 0;
    for (const Copy *C : P.Symbols.copies(Name)) {
      if (C->What->has(Fact::Internal) && C->What->Is == Fact::Function &&
          !C->System && Referenced)
        defineIfMissing(*C);
      bool Defined = Configs.possible(C->Defined);
      Labelled += Defined && C->What->has(Fact::Labelled);
      if (!C->What->has(Fact::External))
        continue;
      External |= C->When;
      New.Function |= C->What->Is == Fact::Function;
      New.System |= C->System || C->What->has(Fact::Library);
      bool Emitted = Defined && !C->What->has(Fact::InlineOnly);
      if (Emitted && isDefinedByHeader(*C))
        FromHeader |= C->Defined;
      if (!Emitted || isDefinedByHeader(*C))
        Undefined.push_back(C);
      else if (!C->Overridden)
        addDefinition(*C, Mentioned, New);
    }
    if (Labelled > 1)
      P.Side.caveat(P.S.place(Mentioned),
                    "'" + New.Name +
                        "' has several definitions with an asm label, so "
                        "the output compiles only if their labels differ");
    if (External.isNever() || (!Referenced && New.Definitions.empty()))
      return;
    auto [Live, FirstUse] = P.Index.uses(Name);
    New.Used = L.toFormula((Live & External) - FromHeader);
    New.Weak = L.toFormula(Live & External & P.Index.whenWeak(Name));
    New.FirstUse = P.S.place(Live.isNever() ? Mentioned : FirstUse);
    if (Referenced)
      for (const Copy *C : Undefined)
        addImport(*C, Live & C->When, New);
    Into.Symbols.push_back(std::move(New));
  }

  /// Whether its definition is in a header that stays an #include.
  bool isDefinedByHeader(const Copy &C) const {
    return C.System &&
           llvm::all_of(P.Index.declarers(C.Original), [&](const Item *Each) {
             return P.Index.isIncluded(*Each);
           });
  }

  /// A variant that uses a static function and does not define it fails to
  /// link. The others still have to.
  void defineIfMissing(const Copy &C) {
    Space &Valid = Configs.space();
    auto [Live, FirstUse] = P.Index.uses(C.Original);
    if (Cond Missing = (Live & C.When & Configs.supported()) - C.Defined;
        Valid.possible(Missing)) {
      std::string Message =
          "undefined reference to '" + P.Words[C.Original].str() + "'";
      Into.Findings.push_back(
          {P.S.place(FirstUse), Severity::Error, "link", Message,
           Valid.describe(Missing.given(Configs.supported()) &
                          Configs.presence()),
           /*Exact=*/true, L.toConfiguration(Valid.witness(Missing)),
           /*Confirmed=*/true});
      Start.Refusals.push_back(
          {L.toFormula(Missing), "it does not link: " + Message});
    }
    if (Configs.possible(C.Defined) || !*C.Declared)
      return;
    if (!std::exchange(HasTrap, true))
      P.Side.Postamble +=
          "static void reconfigure_missing(void) { __builtin_trap(); }\n";
    P.Side.Postamble +=
        ("static __typeof__(" + C.Name + ") " + C.Name +
         " __attribute__((__alias__(\"reconfigure_missing\")));\n")
            .str();
  }

  void addDefinition(const Copy &C, TokenId At, Symbol &To) {
    for (const Item *Each : P.Index.declarers(C.Original))
      if (Configs.possible(Each->Root->When & C.Defined) &&
          Each->Declares.front() == C.Original)
        At = Each->Root->Begin;
    Place Where = P.S.place(At);
    llvm::StringRef Link = C.Original == word::Main ? "main" : C.linkName();
    Cond Weak = P.Index.whenWeak(C.Original);
    for (Cond When : {C.Defined - Weak, C.Defined & Weak})
      if (Configs.possible(When))
        To.Definitions.push_back(
            {L.toFormula(When), Link.str(), When.implies(Weak), Where});
    if (P.Options.Plan)
      return;
    if (Link == To.Name && (isAllocator(Link) || To.System) &&
        !Configs.covers(C.Defined, Cond::always()))
      P.Side.caveat(
          Where,
          "libraries " +
              llvm::Twine(C.What->Is == Fact::Function ? "call" : "use") +
              " this definition of '" + To.Name + "' in every configuration");
    if (Link != To.Name && !IsProgram)
      P.Side.caveat(Where,
                    "'" + To.Name +
                        "' has several definitions, so other units find it "
                        "only if they are rewritten together");
  }

  /// What only some variants refer to is weak, so that the others link without
  /// it.
  void addImport(const Copy &C, Cond Needed, Symbol &To) {
    if (C.What->has(Fact::Weak | Fact::InlineOnly) ||
        (C.What->has(Fact::Labelled) && (To.System || !P.Options.Plan)))
      return;
    // GCC makes no function weak that only a call declares.
    if (C.What->has(Fact::Implicit) && !To.System && C.Label.empty())
      P.Side.Preamble += "extern int (" + C.Name.str() + ")();\n";
    bool Alone = !P.Options.Plan, Unused = !Configs.possible(Needed);
    bool Weak =
        (Alone && !To.System && !Configs.covers(Needed, Cond::always()) &&
         (IsProgram || Unused)) ||
        (C.Name != To.Name && C.Label.empty() && Unused);
    if (!Weak) {
      if (C.linkName() == To.Name)
        To.Imports.push_back(C.Name.str());
      return;
    }
    P.Side.Preamble += "#pragma weak " + C.Name.str() + "\n";
    if (Alone && !Unused)
      Start.Refusals.push_back(
          {L.toFormula(Needed),
           "it needs '" + To.Name + "', which is not linked",
           C.linkName().str()});
  }

  Pass &P;
  Domain &Configs;
  Logic &L;
  Runtime &Start;
  Rewritten &Into;
  /// It defines main.
  const bool IsProgram;
  bool HasTrap = false;
};

} // namespace

void summarizeSymbols(Pass &Last, Runtime &Start, Rewritten &Into) {
  SymbolSummarizer(Last, Start, Into).run();
}

} // namespace reconfigure::rewriting
