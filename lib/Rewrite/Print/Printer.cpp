//===- Printer.cpp - Keeping the user's text and macros -------------------===//
//
// The printer follows what each macro means in the output. A use of one stays
// as it was written if its tokens are untouched and every name in it means what
// it did. Otherwise its tokens are written out, and kept from expanding again.
//
//===----------------------------------------------------------------------===//

#include "Print/Directives.h"

namespace reconfigure::rewriting {

namespace {

class Printer {
public:
  Printer(const Stream &S, llvm::ArrayRef<Fragment> From,
          const PrintOptions &Options, std::vector<Caveat> &Caveats)
      : S(S), From(From), Out(S), Macros(S, From),
        Directives(S, From, Options, Now, Macros, Out, Caveats) {}

  std::vector<Edit> run() {
    for (Word Name : S.Shadowed)
      Out.directive("#undef " + (*S.Words)[Name].str());
    while (Now.Fragment < From.size()) {
      Now.Fragment = fragment(Now.Fragment);
      Directives.releaseWaiting();
    }
    Directives.flush(NoToken, false);
    return Out.finish();
  }

private:
  /// Writes the fragment \p I, with any that go with it. Returns the next.
  size_t fragment(size_t I) {
    const Fragment &F = From[I];
    switch (F.What) {
    case Fragment::Token:
    case Fragment::Replacement:
      return token(I);
    case Fragment::Text:
      text(F.Spelling);
      break;
    case Fragment::Before:
      approach(F.At, false);
      text(F.Spelling);
      break;
    case Fragment::Open:
    case Fragment::Else:
      open(F);
      break;
    case Fragment::Close:
      close(F);
      break;
    case Fragment::Directive:
      Out.directive(F.Spelling);
      break;
    }
    return I + 1;
  }

  void unexpanded(const std::string &Name, Word File, uint32_t Line,
                  unsigned Indent) {
    Out.directive("#pragma push_macro(\"" + Name + "\")\n#undef " + Name);
    Out.goToLine(File, Line, Indent);
    Out.write(Name);
    Out.directive("#pragma pop_macro(\"" + Name + "\")");
  }

  /// Writes what a rule has made, which may name a member that is also a macro.
  void text(llvm::StringRef Text) {
    Word File = Out.file();
    uint32_t Line = Out.line();
    for (llvm::StringRef Name; !(Name = Macros.expandingMember(Text)).empty();
         Text = Text.drop_front(Name.end() - Text.begin())) {
      Out.write(Text.take_front(Name.begin() - Text.begin()));
      unexpanded(Name.str(), File, Line, 0);
      Out.goToLine(File, Line, 0);
    }
    Out.write(Text);
  }

  void open(const Fragment &F) {
    const Lexeme &At = S.Lexemes[firstLexeme(F.At)];
    unsigned Indent = 0;
    for (char C :
         llvm::StringRef(S.Text).slice(At.Trivia, At.Begin).rsplit('\n').second)
      Indent = C == '\t' ? Indent / 8 * 8 + 8 : Indent + 1;
    if (F.What == Fragment::Else && !Indents.empty())
      Indent = Indents.pop_back_val();
    Indents.push_back(Indent);
    if (!Directives.takeConditional(F.At, Indent, /*Last=*/true)) {
      if (F.What == Fragment::Open)
        approach(F.At, false);
      Out.space();
    }
    Out.write(F.Spelling);
  }

  void close(const Fragment &F) {
    if (!Directives.takeConditional(
            Now.Previous + 1, Indents.empty() ? 0 : Indents.pop_back_val(),
            /*Last=*/false))
      Out.space();
    Out.write(F.Spelling);
  }

  const Invocation *invocation(TokenId T) const {
    auto After = llvm::partition_point(
        S.Invocations, [&](const Invocation &I) { return I.First <= T; });
    return After != S.Invocations.begin() && T < std::prev(After)->End
               ? &*std::prev(After)
               : nullptr;
  }
  uint32_t firstLexeme(TokenId T) const {
    const Invocation *Around = invocation(T);
    return Around ? Around->FirstLexeme : S.Tokens[T].Lexeme;
  }

  /// Goes to where \p T belongs. Returns the invocation that it is from.
  const Invocation *approach(TokenId T, bool Unchanged) {
    Directives.flush(T, Unchanged);
    const Invocation *Around = invocation(T);
    const Token &Own = S.Tokens[T];
    if (!Around || Around != Within)
      Out.approach(Around ? Around->FirstLexeme : Own.Lexeme);
    if (Around) {
      // An argument keeps its line; the body goes on wherever it is.
      const Lexeme &At = S.Lexemes[Own.Lexeme],
                   &Start = S.Lexemes[Around->FirstLexeme];
      if (!Out.isAt(At.File, Out.line()) || Out.line() < At.Line ||
          Out.line() > S.Lexemes[Around->LastLexeme].Line ||
          (T <= Now.Previous && Out.line() != At.Line))
        Out.goToLine(At.File, At.Line,
                     At.Line == Start.Line ? Start.Column - 1 : At.Column - 1);
      else if (Around == Within && Own.AfterSpace)
        Out.space();
    }
    Within = Around;
    return Around;
  }

  size_t token(size_t I) {
    const Fragment &F = From[I];
    const Invocation *Whole = approach(F.At, F.What == Fragment::Token);
    const Lexeme &At = S.Lexemes[S.Tokens[F.At].Lexeme];
    Now.Previous = F.At;
    if (F.What == Fragment::Replacement) {
      text(F.Spelling);
      return I + 1;
    }
    if (Whole && Whole->First == F.At && Macros.canKeep(I, *Whole)) {
      const Lexeme &First = S.Lexemes[Whole->FirstLexeme];
      Out.goToLine(First.File, First.Line, 0);
      Out.copy(First.Begin, S.Lexemes[Whole->LastLexeme].End);
      Now.Previous = Whole->End - 1;
      Within = nullptr;
      return I + (Whole->End - Whole->First);
    }
    if (auto Use = Whole ? Macros.spell(I, Out.line()) : std::nullopt) {
      Out.write(Use->Text);
      Now.Previous = From[Use->End - 1].At;
      return Use->End;
    }
    if (Macros.wouldExpand(I)) {
      unexpanded(S.spelling(F.At).str(), At.File, At.Line, At.Column - 1);
    } else if (Whole || At.Begin == At.End) {
      Out.write(S.spelling(F.At));
    } else {
      Out.copy(At.Begin, At.End);
    }
    return I + 1;
  }

  const Stream &S;
  llvm::ArrayRef<Fragment> From;
  LineWriter Out;
  MacroSpeller Macros;
  DirectivePrinter::Cursor Now;
  DirectivePrinter Directives;
  /// The invocation that the last token was from, if it is written out.
  const Invocation *Within = nullptr;
  /// For each guard that is open.
  llvm::SmallVector<unsigned> Indents;
};

} // namespace

std::vector<Edit> print(const Stream &S, llvm::ArrayRef<Fragment> From,
                        const PrintOptions &Options,
                        std::vector<Caveat> &Caveats) {
  return Printer(S, From, Options, Caveats).run();
}

} // namespace reconfigure::rewriting
