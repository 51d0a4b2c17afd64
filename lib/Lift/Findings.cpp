//===- Findings.cpp - Errors and warnings, with their conditions ----------===//

#include "Lifter.h"
#include "llvm/Support/TimeProfiler.h"

namespace reconfigure {

Finding &Lifter::add(const Place &Where, Severity Level, llvm::StringRef Check,
                     llvm::StringRef Text, Cond When) {
  Finding &F =
      Out.Findings.emplace_back(Finding{Where, Level, Check.str(), Text.str()});
  F.Condition = Valid.describe(When);
  F.Witness = Valid.logic().toConfiguration(Valid.witness(When));
  return F;
}

/// Runs Clang on the original source, with as many errors at once as it can.
/// Each of \p Errors is a finding's index, and where it would be the first.
/// Returns the reason, if the budget ends before they do.
std::optional<std::string>
Lifter::confirm(llvm::MutableArrayRef<std::pair<size_t, Cond>> Errors,
                bool ByParsing) {
  llvm::TimeTraceScope Scope("Confirm");
  for (const auto &[Index, When] : Errors) {
    if (Out.Findings[Index].Confirmed)
      continue;
    if (std::optional<std::string> Why = overBudget();
        Why && Index != Errors[0].first)
      return Why;
    Point At = Valid.witness(When);
    Configuration Config = Valid.logic().toConfiguration(At);
    std::vector<Finding> Given;
    Out.Parses += ByParsing;
    if (ByParsing)
      Given = Clang.diagnose(flagsFor(Valid.model(), Config));
    else
      crossCheck(Clang, Unit, At, Given);
    llvm::erase_if(Given,
                   [](const Finding &F) { return F.Level != Severity::Error; });
    for (const auto &Each : Errors) {
      Finding &F = Out.Findings[Each.first];
      if (F.Confirmed || !F.Condition.holds(Config))
        continue;
      auto Same = llvm::find_if(Given, [&](const Finding &G) {
        return G.Where.Line == F.Where.Line && G.Where.File == F.Where.File;
      });
      // Clang puts a missing token's error after the token before it.
      if (Same == Given.end() && Each.first == Index)
        Same = llvm::find_if(Given, [&](const Finding &G) {
          return G.Message == F.Message || G.Check == F.Check;
        });
      if (Same == Given.end() ||
          (Each.first != Index && Same->Message != F.Message))
        continue;
      if (Same->Message == F.Message)
        F.Where = Same->Where;
      F.Confirmed = true;
      F.Witness = Config;
    }
  }
  return std::nullopt;
}

void Lifter::report() {
  Cond Within = Options.Within;
  std::vector<std::pair<size_t, Cond>> Errors;
  // One finding for all the inclusions and variants that give it.
  std::map<std::tuple<Place, std::string, std::string>, size_t> Index;
  std::vector<std::pair<Finding, Cond>> Merged;
  auto Collect = [&](const Place &Where, const std::string &Check,
                     const std::string &Text, Cond When) {
    auto [It, New] = Index.try_emplace({Where, Check, Text}, Merged.size());
    if (New)
      Merged.emplace_back(Finding{Where, Severity::Error, Check, Text},
                          Cond::never());
    Merged[It->second].second |= When & Within;
  };
  auto Flush = [&](Cond Lifted, bool ByParsing) {
    Errors.clear();
    std::vector<Cond> Conditions;
    Cond Earlier;
    for (const auto &[F, When] : Merged) {
      if (!Valid.possible(When & Lifted))
        continue;
      add(F.Where, F.Level, F.Check, F.Message, When).Exact =
          !ByParsing || F.Message.find("undeclared") != std::string::npos ||
          !Valid.possible((Earlier | Out.Uncovered) - When);
      Cond First = (When & Lifted) - Earlier;
      Errors.emplace_back(Out.Findings.size() - 1,
                          Valid.possible(First) ? First : When & Lifted);
      Conditions.push_back(When);
      Earlier |= When;
    }
    std::optional<std::string> Stopped = confirm(Errors, ByParsing);
    // What the source does not confirm is no error, but was not lifted either.
    Cond Doubted;
    for (auto [Each, When] : llvm::zip(Errors, Conditions))
      (Out.Findings[Each.first].Confirmed ? Out.Broken : Doubted) |= When;
    if (Stopped && Valid.possible(Doubted - Out.Broken))
      Out.Caveats.push_back(
          {{Clang.command().File, 1, 1},
           "not lifted where errors are left to confirm: " + *Stopped});
    llvm::erase_if(Out.Findings, [&](const Finding &F) {
      if (!F.Confirmed && !Stopped && Valid.possible(Doubted - Out.Broken))
        Out.Caveats.push_back(
            {F.Where,
             "not lifted when " + F.Condition.widened().str() +
                 ": an error was predicted that the source does not give: " +
                 F.Message});
      return !F.Confirmed;
    });
    Out.Uncovered = (Out.Uncovered | Doubted) - Out.Broken;
    Merged.clear();
    Index.clear();
  };
  for (const Trouble &Error : S.Errors)
    Collect(S.lexemePlace(Error.Lexeme), Error.Check, Error.Message,
            Error.When);
  Flush(Within, /*ByParsing=*/false);
  Cond Lost = Out.Uncovered;
  for (const Coverage::Error &Error : Last.Errors) {
    const Message &M = Diagnostics[Error.Message];
    Collect(S.place(M.At), M.Check, M.Text, Error.When - Lost);
    if (M.Syntax)
      Lost |= Error.When;
  }
  Flush(Care, /*ByParsing=*/true);

  Cond ErrorFree = Within - Out.Broken - Out.Uncovered;
  for (const Trouble &Each : S.Caveats)
    if (Valid.possible(Each.When & ErrorFree))
      Out.Caveats.push_back({S.lexemePlace(Each.Lexeme), Each.Message});
  for (const Occurrence &Guess : Last.Guesses)
    if (Valid.possible(Guess.When & ErrorFree))
      Out.Caveats.push_back(
          {S.place(Guess.At),
           "this constant has too many values to be checked for each; a "
           "compiler error that depends on it may be missed"});
  if (Options.Warnings) {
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
      "-Wextra-semi-stmt"};
  Cond ErrorFree = Options.Within - Out.Uncovered;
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
    for (size_t Each : Parses)
      for (const Item *Top : Out.Tree.Items) {
        const Node &N = *Top->Root;
        if (N.Begin > M.At || M.At >= N.End || !N.When.holds(Points[Each]))
          continue;
        Cond Here = S.Tokens[M.At].When;
        narrow(N, M.At, Points[Each], Here);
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
    F.Witness = Valid.logic().toConfiguration(Valid.witness(Same, Close));
    F.Exact = false;
  }
}

void Lifter::reportUnused() {
  Cond ErrorFree = Options.Within - Out.Uncovered - Out.Broken;
  auto Report = [&](TokenId At, llvm::StringRef Kind, llvm::StringRef Check,
                    Cond When) {
    if (S.Tokens[At].System || !Valid.possible(When & ErrorFree))
      return;
    Finding &F = add(S.place(At), Severity::Warning, Check,
                     ("unused " + Kind + " '" + S.spelling(At) + "'").str(),
                     When & Options.Within);
    F.Witness = Valid.logic().toConfiguration(Valid.witness(When & ErrorFree));
  };
  llvm::DenseMap<Word, Cond> Named;
  for (const Item *Each : Out.Tree.Items) {
    for (const Reference &Use : Each->References)
      Named[Use.Name] |= Use.When;
    for (const Unused &Local : Each->UnusedLocals)
      Report(Local.At, "variable", "-Wunused-variable", Local.When);
  }
  for (const Item *Each : Out.Tree.Items) {
    const Node &Root = *Each->Root;
    if (Root.Kind != NodeKind::Function && Root.Kind != NodeKind::Declaration)
      continue;
    forEachDeclarator(*Root.slot(0), [&](const Node &Head, Cond Present) {
      TokenId At = Head.token(Role::Declared);
      if (At == NoToken || S.place(At).File != Clang.command().File)
        return;
      for (auto [What, When] : Head.Facts.within(
               (Present & Root.When) - Named.lookup(S.Tokens[At].Text))) {
        bool IsFunction = What->Is == Fact::Function;
        if (What->has(Fact::Internal) &&
            !What->has(Fact::MayBeUnused | Fact::Retained |
                       Fact::SelfRunning) &&
            IsFunction == (Root.Kind == NodeKind::Function))
          Report(At, IsFunction ? "function" : "variable",
                 IsFunction        ? "-Wunused-function"
                 : What->Ty->Const ? "-Wunused-const-variable"
                                   : "-Wunused-variable",
                 When);
      }
    });
  }
}

} // namespace reconfigure
