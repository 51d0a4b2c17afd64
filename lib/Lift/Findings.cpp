//===- Findings.cpp - Caveats, and leads for warnings ---------------------===//

#include "Lifter.h"

namespace reconfigure {

Finding &Lifter::add(const Place &Where, Severity Level, llvm::StringRef Check,
                     llvm::StringRef Text, Cond When) {
  Finding &F =
      Out.Findings.emplace_back(Finding{Where, Level, Check.str(), Text.str()});
  F.Condition = Valid.describe(When);
  F.Witness = Valid.logic().toConfiguration(Valid.witness(When));
  return F;
}

llvm::SmallVector<const Item *, 1> Lifter::itemsAround(TokenId At) {
  const std::vector<const Item *> &All = Out.Tree.Items;
  if (FarthestEnds.empty())
    for (const Item *Each : All)
      FarthestEnds.push_back(std::max(
          Each->Root->End, FarthestEnds.empty() ? 0 : FarthestEnds.back()));
  llvm::SmallVector<const Item *, 1> Result;
  for (size_t I = llvm::upper_bound(FarthestEnds, At) - FarthestEnds.begin();
       I < All.size() && All[I]->Root->Begin <= At; ++I)
    if (At < All[I]->Root->End)
      Result.push_back(All[I]);
  return Result;
}

void Lifter::report() {
  Cond ErrorFree = Options.Within - Out.Broken - Out.Uncovered;
  for (const Trouble &Each : S.Caveats)
    if (Valid.possible(Each.When & ErrorFree))
      Out.Caveats.push_back({S.lexemePlace(Each.Lexeme), Each.Message});
  for (const Occurrence &Guess : Last.Guesses)
    if (Valid.possible(Guess.When & ErrorFree))
      Out.Caveats.push_back({S.place(Guess.At), UncheckedConstant.str()});
  for (const Occurrence &Guess : Last.Guesses)
    Out.Tree.Guesses.push_back(Guess.At);
  llvm::sort(Out.Tree.Guesses);
  if (Options.Symbols)
    describeSymbols();
  if (Options.Warnings) {
    survey();
    reportWarnings();
    reportUnused();
  }
}

/// Narrows \p Result to where the nodes below \p N are as they are at \p At. If
/// \p T is in a statement further down, that one alone counts.
static bool narrow(const Node &N, TokenId T, const Point &At, Cond &Result) {
  Cond Own = N.When;
  if (const auto *Cover = N.Covers.at(At))
    Own &= Cover->When;
  for (const Part &P : N.Parts) {
    if (!P.Child)
      continue;
    bool Holds = P.Child->Begin <= T && T < P.Child->End,
         Braced = P.Child->List != ListKind::None &&
                  P.Child->List <= ListKind::Elements;
    for (const Node *Child : P.Child->Nodes) {
      bool Around = Holds && (P.Child->List == ListKind::None ||
                              (Child->Begin <= T && T < Child->End));
      if (!Child->When.holds(At) ||
          (!Around && (Braced || Child->Kind >= NodeKind::Block)))
        continue;
      Cond Inner = Cond::always();
      if (narrow(*Child, T, At, Inner) || (Braced && Around)) {
        Result &= Inner & N.When;
        return true;
      }
      Own &= Inner;
    }
  }
  Result &= Own;
  return false;
}

void Lifter::reportWarnings() {
  static constexpr llvm::StringLiteral QuietInMacros[] = {
      "-Wunreachable-code", "-Wtautological", "-Wmisleading-indentation",
      "-Wparentheses",      "-Wself-assign",  "-Wempty-body",
      "-Wextra-semi-stmt",  "-Wunused-value"};
  Cond ErrorFree = Options.Within - Out.Uncovered - Out.Broken;
  for (const Trouble &Each : S.Warnings)
    if (Valid.possible(Each.When & ErrorFree))
      add(S.lexemePlace(Each.Lexeme), Severity::Warning, Each.Check,
          Each.Message, Each.When & Options.Within);
  for (const auto &[Number, Parses] : Warnings) {
    const Message &M = Diagnostics[Number];
    // A parse lacks the bodies that would use these; reportUnused() knows.
    if (M.Check == "-Wunused-function" || M.Check == "-Wunused-variable" ||
        M.Check == "-Wunused-const-variable" ||
        M.Check == "-Wunneeded-internal-declaration" ||
        M.Check == "-Wundefined-internal")
      continue;
    // Clang keeps these quiet in a macro, and a parse has none.
    if (S.Tokens[M.At].InBody &&
        llvm::any_of(QuietInMacros, [&](llvm::StringRef Check) {
          return llvm::StringRef(M.Check).starts_with(Check);
        }))
      continue;
    Cond When;
    const Point *Witness = nullptr;
    llvm::SmallVector<const Item *, 1> Around = itemsAround(M.At);
    for (size_t Each : Parses)
      for (const Item *Top : Around) {
        const Node &N = *Top->Root;
        if (!N.When.holds(Points[Each]))
          continue;
        Cond Here = S.Tokens[M.At].When;
        narrow(N, M.At, Points[Each], Here);
        // If another parse shows that the statement alone does not decide, the
        // rest of its function does.
        for (size_t Other = 0; Other < Points.size(); ++Other)
          if (Here.holds(Points[Other]) && examined(Other, N) &&
              !llvm::is_contained(Parses, Other))
            Here &= R.sameTokens(N.Begin, N.End, Points[Each]);
        When |= Here;
        if (Here.holds(Points[Each]) &&
            (!Witness || Out.Broken.holds(*Witness)))
          Witness = &Points[Each];
      }
    if (!Witness || !Valid.possible(When & ErrorFree))
      continue;
    Finding &F = add(S.place(M.At), Severity::Warning, M.Check, M.Text,
                     When & Options.Within);
    Point Close = Valid.lowest();
    Cond Same = Cond::always();
    for (unsigned Index : llvm::reverse(Relevant))
      Same &= Valid.logic().value(Index).equals(
          Integer(Close[Index] = (*Witness)[Index]));
    if (Out.Broken.holds(*Witness))
      Same = When & ErrorFree;
    F.Witness = Valid.logic().toConfiguration(Valid.witness(Same, Close));
    F.Exact = false;
  }
}

void Lifter::reportUnused() {
  Cond ErrorFree = Options.Within - Out.Uncovered - Out.Broken;
  auto Report = [&](TokenId At, llvm::StringRef Kind, llvm::StringRef Check,
                    Cond When, llvm::StringRef Rest = "") {
    if (S.Tokens[At].System || !Valid.possible(When & ErrorFree))
      return;
    Finding &F = add(S.place(At), Severity::Warning, Check,
                     (Kind + " '" + S.spelling(At) + "'" + Rest).str(),
                     When & Options.Within);
    F.Witness = Valid.logic().toConfiguration(Valid.witness(When & ErrorFree));
  };
  llvm::DenseMap<Word, Cond> Named, Declared;
  for (const Item *Each : Out.Tree.Items) {
    for (const Reference &Use : Each->References)
      Named[Use.Name] |= Use.When;
    for (const Unused &Local : Each->UnusedLocals)
      Report(Local.At, "unused variable", "-Wunused-variable", Local.When);
  }
  for (const Item *Each : Out.Tree.Items) {
    const Node &Root = *Each->Root;
    if (Root.Kind != NodeKind::Function && Root.Kind != NodeKind::Declaration)
      continue;
    forEachDeclarator(*Root.slot(0), [&](const Node &Head, Cond Present) {
      TokenId At = Head.token(Role::Declared);
      if (At == NoToken)
        return;
      // A static function without a definition is blamed where it is first
      // declared.
      Word Name = S.Tokens[At].Text;
      Cond First = (Present & Root.When) - Declared[Name], Undefined;
      Declared[Name] |= First;
      if (auto It = Out.Tree.Globals.find(Name); It != Out.Tree.Globals.end())
        for (auto [What, When] : It->second.Facts)
          if (What->Is == Fact::Function && What->has(Fact::Internal) &&
              !What->has(Fact::Defined | Fact::MayBeUnused))
            Undefined |= When & First;
      Report(At, "function", "-Wundefined-internal",
             Undefined & Named.lookup(Name),
             " has internal linkage but is not defined");
      if (S.place(At).File != Clang.command().File)
        return;
      Report(At, "unused function", "-Wunused-function",
             Undefined - Named.lookup(Name));
      for (auto [What, When] : Head.Facts.within(
               (Present & Root.When) - Named.lookup(S.Tokens[At].Text))) {
        bool IsFunction = What->Is == Fact::Function;
        if (What->has(Fact::Internal) &&
            !What->has(Fact::MayBeUnused | Fact::Retained |
                       Fact::SelfRunning) &&
            IsFunction == (Root.Kind == NodeKind::Function))
          Report(At, IsFunction ? "unused function" : "unused variable",
                 IsFunction        ? "-Wunused-function"
                 : What->Ty->Const ? "-Wunused-const-variable"
                                   : "-Wunused-variable",
                 When);
      }
    });
  }
}

} // namespace reconfigure
