//===- Directives.cpp - What stands between the tokens --------------------===//

#include "Print/Directives.h"
#include "Core/Pragmas.h"

namespace reconfigure::rewriting {

DirectivePrinter::DirectivePrinter(const Stream &S,
                                   llvm::ArrayRef<Fragment> From,
                                   const PrintOptions &Options,
                                   const Cursor &At, MacroSpeller &Macros,
                                   LineWriter &Out,
                                   std::vector<Caveat> &Caveats)
    : S(S), Words(*S.Words), From(From), Options(Options), Now(At),
      Macros(Macros), Out(Out), Caveats(Caveats), Bare(Words.size()),
      Useless(Words.size()) {
  for (const Token &T : S.Tokens)
    if (T.isIdentifier() && !T.Included)
      (T.InBody ? Useless : Bare).set(T.Text);
  for (const Invocation &Each : S.Invocations) {
    auto Needs = llvm::ArrayRef(S.Needs).slice(Each.FirstNeed,
                                               Each.EndNeed - Each.FirstNeed);
    if (llvm::none_of(Needs, [](const Need &N) {
          return N.Definition && N.Definition->Contested;
        }))
      for (const Need &N : Needs)
        Useless.reset(N.Name);
  }
}

void DirectivePrinter::flush(TokenId T, bool Unchanged) {
  while (NextMark < S.Marks.size() && S.Marks[NextMark].Position <= T)
    mark(S.Marks[NextMark++], Unchanged ? T : NoToken);
}

bool DirectivePrinter::takeConditional(TokenId T, unsigned Indent, bool Last) {
  size_t Found = S.Marks.size();
  for (size_t I = NextMark; I < S.Marks.size() && S.Marks[I].Position <= T; ++I)
    if (S.Marks[I].What == Mark::Conditional &&
        (Found == S.Marks.size() || Last))
      Found = I;
  if (Found == S.Marks.size())
    return false;
  while (NextMark <= Found)
    mark(S.Marks[NextMark++], NoToken);
  const Lexeme &At = S.Lexemes[S.Marks[Found].Lexeme];
  Out.goToLine(At.File, At.Line, Indent);
  return true;
}

void DirectivePrinter::releaseWaiting() {
  if (!Waiting.empty() && atBoundary())
    for (llvm::StringRef Text : std::exchange(Waiting, {}))
      Out.directive(Text);
}

void DirectivePrinter::mark(const Mark &M, TokenId Next) {
  switch (M.What) {
  case Mark::Conditional:
  case Mark::Silent:
    return Out.keepComments(M.Lexeme);
  case Mark::Define:
    return define(M);
  case Mark::Undefine:
    if (!M.Included && !M.Partial && Macros.meaning(M.Name))
      directive(M, "undef", "#undef " + Words[M.Name].str());
    else if (!M.Included)
      Out.keepComments(M.Lexeme);
    if (!M.Partial)
      Macros.setMeaning(M.Name, nullptr);
    return;
  case Mark::Include:
    return include(M);
  case Mark::Pragma:
    return pragma(M, Next);
  case Mark::Empty:
    if ((Next != M.Position && Now.Previous + 1 != M.Position) ||
        !Macros.allMean(M.FirstNeed, M.EndNeed))
      return Out.keepComments(M.Lexeme);
    Out.approach(M.Lexeme);
    return Out.copy(S.Lexemes[M.Lexeme].Begin, S.Lexemes[M.Lexeme].End);
  }
}

/// Writes the directive that \p M is, if its lexeme is one of that name.
void DirectivePrinter::directive(const Mark &M, llvm::StringRef Name,
                                 const std::string &Otherwise) {
  const Lexeme &At = S.Lexemes[M.Lexeme];
  llvm::StringRef Written = llvm::StringRef(S.Text).slice(At.Begin, At.End);
  Out.keepComments(M.Lexeme);
  Out.endLine();
  if (!Written.consume_front("#") || !Written.ltrim().starts_with(Name))
    return Out.directive(Otherwise);
  Out.goToLine(At.File, At.Line, At.Column - 1);
  Out.copy(At.Begin, At.End);
  // Even after a line splice, which leaves the line blank.
  Out.write("\n");
}

void DirectivePrinter::undefine(Word Name) {
  if (Macros.meaning(Name))
    Out.directive("#undef " + Words[Name].str());
  Macros.setMeaning(Name, nullptr);
}

void DirectivePrinter::define(const Mark &M) {
  const Macro &New = *M.Definition;
  // Where the macro is absent, the program may use its name for something
  // else.
  bool InTheWay = !M.When.isAlways() && Bare.test(M.Name) &&
                  llvm::none_of(New.Body, [&](const Macro::Part &P) {
                    return P.Text == M.Name;
                  });
  if (!M.Included) {
    if (New.Contested || InTheWay || Useless.test(M.Name) ||
        Macros.meaning(M.Name) == &New || New.Special != Macro::Builtin::None)
      return Out.keepComments(M.Lexeme);
    undefine(M.Name);
    directive(M, "define", New.directive(Words));
  }
  Macros.setMeaning(M.Name, &New);
}

void DirectivePrinter::include(const Mark &M) {
  for (const Need &N :
       llvm::ArrayRef(S.Needs).slice(M.FirstNeed, M.EndNeed - M.FirstNeed)) {
    // The header itself may be what defines it.
    if (Macros.meaning(N.Name) == N.Definition ||
        (N.Definition && N.Definition->System))
      continue;
    undefine(N.Name);
    Macros.setMeaning(N.Name, N.Definition);
    if (N.Definition)
      Out.directive(N.Definition->directive(Words));
  }
  const Lexeme &At = S.Lexemes[M.Lexeme];
  llvm::StringRef Written = llvm::StringRef(S.Text).slice(At.Begin, At.End);
  directive(M,
            Written.contains(Words[M.Name]) && !Written.contains("include_next")
                ? "include"
                : "#",
            "#include " + Words[M.Name].str());
}

bool DirectivePrinter::atBoundary() {
  if (Boundaries.empty())
    Boundaries = boundaries(S, From);
  return Boundaries[Now.Fragment];
}

/// Whether a pragma cannot stand here. The tokens around it may be left out, or
/// be another variant's.
bool DirectivePrinter::mustWait(const Mark &M, TokenId Next) {
  const Fragment *Last = Now.Fragment ? &From[Now.Fragment - 1] : nullptr;
  bool InPlace = Next == M.Position && Last && Last->isToken() &&
                 Last->At + 1 == Next && S.Tokens[Next].When.implies(M.When);
  return !Waiting.empty() || !(InPlace || atBoundary());
}

void DirectivePrinter::pragma(const Mark &M, TokenId Next) {
  llvm::StringRef Text = Words[M.Name];
  if (M.Included)
    return;
  bool HoldsForNext =
      M.When.isAlways() || (M.Position < S.Tokens.size() &&
                            S.Tokens[M.Position].When.implies(M.When));
  // Those whose operands Regions has expanded are written from their text.
  auto Keep = [&](bool Expanded) {
    directive(M, Expanded ? "#" : "pragma", Text.str());
  };
  PragmaKind Kind = classifyPragma(Text);
  switch (Kind) {
  case PragmaKind::Diagnostic:
    return mustWait(M, Next) ? Waiting.push_back(Text) : Keep(false);
  case PragmaKind::Pack:
    if (!Options.DropPacking)
      Keep(true);
    return;
  case PragmaKind::LoopHint:
  case PragmaKind::Parallel:
    if (HoldsForNext && Next == M.Position)
      return Keep(true);
    break;
  case PragmaKind::Weak:
    if (HoldsForNext)
      return Keep(false);
    break;
  case PragmaKind::Target:
  case PragmaKind::Harmless:
  case PragmaKind::Other:
    if (M.When.isAlways())
      return Keep(false);
    break;
  }
  Out.keepComments(M.Lexeme);
  if (Kind != PragmaKind::LoopHint && Kind != PragmaKind::Harmless)
    Caveats.push_back(
        {S.lexemePlace(M.Lexeme),
         "'" + Text.str() +
             "' holds only in some configurations, and is left out"});
}

} // namespace reconfigure::rewriting
