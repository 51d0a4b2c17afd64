//===- Printer.cpp - Keeping the user's text and macros -------------------===//
//
// The printer follows what each macro means in the output. A use of one stays
// as it was written if its tokens are untouched and every name in it means what
// it did. Otherwise its tokens are written out, and kept from expanding again.
//
//===----------------------------------------------------------------------===//

#include "Page.h"

namespace reconfigure {
namespace {

class Printer {
public:
  Printer(const Stream &S, llvm::ArrayRef<Fragment> From,
          const PrintOptions &Options, std::vector<Caveat> &Caveats)
      : S(S), Words(*S.Words), From(From), Options(Options), Caveats(Caveats),
        Out(S), Meanings(Words.size()), Bare(Words.size()),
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

  std::vector<Edit> run() {
    for (Word Name : S.Shadowed)
      Out.directive("#undef " + Words[Name].str());
    while (Current < From.size()) {
      Current = fragment(Current);
      if (!Waiting.empty() && atBoundary())
        for (llvm::StringRef Text : std::exchange(Waiting, {}))
          Out.directive(Text);
    }
    flush(NoToken, false);
    return Out.finish();
  }

private:
  size_t fragment(size_t I) {
    const Fragment &F = From[I];
    switch (F.What) {
    case Fragment::Token:
    case Fragment::Replacement:
      return token(I);
    case Fragment::Text:
      Out.write(F.Spelling);
      break;
    case Fragment::Before:
      approach(F.At, false);
      Out.write(F.Spelling);
      break;
    case Fragment::Open:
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

  /// Deals with the marks up to the first conditional before \p T, and goes to
  /// its line.
  bool takeConditional(TokenId T, unsigned Indent, bool Last) {
    size_t Found = S.Marks.size();
    for (size_t I = NextMark; I < S.Marks.size() && S.Marks[I].Position <= T;
         ++I)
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

  void open(const Fragment &F) {
    const Lexeme &At = S.Lexemes[firstLexeme(F.At)];
    unsigned Indent = 0;
    for (char C :
         llvm::StringRef(S.Text).slice(At.Trivia, At.Begin).rsplit('\n').second)
      Indent = C == '\t' ? Indent / 8 * 8 + 8 : Indent + 1;
    if (F.Spelling.starts_with("}") && !Indents.empty())
      Indent = Indents.pop_back_val();
    Indents.push_back(Indent);
    if (!takeConditional(F.At, Indent, /*Last=*/true)) {
      if (!F.Spelling.starts_with("}"))
        approach(F.At, false);
      Out.space();
    }
    Out.write(F.Spelling);
  }

  void close(const Fragment &F) {
    if (!takeConditional(Previous + 1,
                         Indents.empty() ? 0 : Indents.pop_back_val(),
                         /*Last=*/false))
      Out.space();
    Out.write(F.Spelling);
  }

  bool means(const Need &N) const {
    const Macro *Now = Meanings[N.Name];
    return Now == N.Definition && !(Now && Now->Contested);
  }
  bool allMean(uint32_t First, uint32_t End) const {
    return llvm::all_of(llvm::ArrayRef(S.Needs).slice(First, End - First),
                        [&](const Need &N) { return means(N); });
  }

  void undefine(Word Name) {
    if (std::exchange(Meanings[Name], nullptr))
      Out.directive("#undef " + Words[Name].str());
  }

  /// Writes the directive that \p M is, if its lexeme is one of that name.
  void directive(const Mark &M, llvm::StringRef Name,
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

  void define(const Mark &M) {
    const Macro &New = *M.Definition;
    // Where the macro is absent, the program may use its name for something
    // else.
    bool InTheWay = !M.When.isAlways() && Bare.test(M.Name) &&
                    llvm::none_of(New.Body, [&](const Macro::Part &P) {
                      return P.Text == M.Name;
                    });
    if (M.Included) {
      Meanings[M.Name] = &New;
    } else if (New.Contested || InTheWay || Useless.test(M.Name) ||
               Meanings[M.Name] == &New ||
               New.Special != Macro::Builtin::None) {
      Out.keepComments(M.Lexeme);
    } else {
      undefine(M.Name);
      directive(M, "define", New.directive(Words));
      Meanings[M.Name] = &New;
    }
  }

  void include(const Mark &M) {
    for (const Need &N :
         llvm::ArrayRef(S.Needs).slice(M.FirstNeed, M.EndNeed - M.FirstNeed)) {
      // The header itself may be what defines it.
      if (Meanings[N.Name] == N.Definition ||
          (N.Definition && N.Definition->System))
        continue;
      undefine(N.Name);
      if ((Meanings[N.Name] = N.Definition))
        Out.directive(N.Definition->directive(Words));
    }
    const Lexeme &At = S.Lexemes[M.Lexeme];
    llvm::StringRef Written = llvm::StringRef(S.Text).slice(At.Begin, At.End);
    directive(M,
              Written.contains(Words[M.Name]) &&
                      !Written.contains("include_next")
                  ? "include"
                  : "#",
              "#include " + Words[M.Name].str());
  }

  bool atBoundary() {
    if (Boundaries.empty())
      Boundaries = boundaries(S, From);
    return Boundaries[Current];
  }

  /// \p Next is the token that is about to be written as it was, if any.
  void pragma(const Mark &M, TokenId Next) {
    llvm::StringRef Text = Words[M.Name],
                    Body = Text.drop_front(llvm::StringRef("#pragma ").size());
    bool IsHint = Body.contains("unroll") || Body.contains("loop") ||
                  Body.contains("ivdep");
    bool BindsNext = IsHint || Body.starts_with("omp ");
    bool Applies = M.When.isAlways() || Body.contains(" diagnostic ") ||
                   Body.starts_with("pack") ||
                   (M.Position < S.Tokens.size() &&
                    S.Tokens[M.Position].When.implies(M.When) &&
                    (BindsNext || Body.starts_with("weak")));
    if (M.Included || (Options.DropPacking && Body.starts_with("pack")))
      return;
    // The tokens around it may be left out, or be another variant's.
    bool InPlace = Next == M.Position && Current &&
                   From[Current - 1].What == Fragment::Token &&
                   From[Current - 1].At + 1 == Next &&
                   S.Tokens[Next].When.implies(M.When);
    if (Body.contains(" diagnostic ") &&
        (!Waiting.empty() || !(InPlace || atBoundary())))
      return Waiting.push_back(Text);
    if (Applies && (!BindsNext || Next == M.Position))
      return directive(M,
                       Body.starts_with("pack") || BindsNext ? "#" : "pragma",
                       Text.str());
    Out.keepComments(M.Lexeme);
    if (!IsHint && !Body.contains("visibility") && !Body.starts_with("mark") &&
        !Body.contains("region") && !Body.starts_with("warning") &&
        !Body.starts_with("clang deprecated"))
      Caveats.push_back(
          {S.lexemePlace(M.Lexeme),
           "'" + Text.str() +
               "' holds only in some configurations, and is left out"});
  }

  void mark(const Mark &M, TokenId Next) {
    switch (M.What) {
    case Mark::Conditional:
    case Mark::Silent:
      return Out.keepComments(M.Lexeme);
    case Mark::Define:
      return define(M);
    case Mark::Undefine:
      if (M.Included)
        Meanings[M.Name] = M.Partial ? Meanings[M.Name] : nullptr;
      else if (!M.Partial && std::exchange(Meanings[M.Name], nullptr))
        directive(M, "undef", "#undef " + Words[M.Name].str());
      else
        Out.keepComments(M.Lexeme);
      return;
    case Mark::Include:
      return include(M);
    case Mark::Pragma:
      return pragma(M, Next);
    case Mark::Empty:
      if ((Next != M.Position && Previous + 1 != M.Position) ||
          !allMean(M.FirstNeed, M.EndNeed))
        return Out.keepComments(M.Lexeme);
      Out.approach(M.Lexeme);
      return Out.copy(S.Lexemes[M.Lexeme].Begin, S.Lexemes[M.Lexeme].End);
    }
  }

  void flush(TokenId T, bool Unchanged) {
    while (NextMark < S.Marks.size() && S.Marks[NextMark].Position <= T)
      mark(S.Marks[NextMark++], Unchanged ? T : NoToken);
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
    flush(T, Unchanged);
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
          (T <= Previous && Out.line() != At.Line))
        Out.goToLine(At.File, At.Line,
                     At.Line == Start.Line ? Start.Column - 1 : At.Column - 1);
      else if (Around == Within && Own.AfterSpace)
        Out.space();
    }
    Within = Around;
    return Around;
  }

  bool isUnchanged(size_t I, TokenId First, TokenId End) const {
    if (From.size() - I < End - First)
      return false;
    for (TokenId T = First; T < End; ++T, ++I)
      if (From[I].What != Fragment::Token || From[I].At != T)
        return false;
    return true;
  }

  /// Whether the token at \p I would expand if it were written as it is.
  bool wouldExpand(size_t I) const {
    const Token &T = S.Tokens[From[I].At];
    const Macro *M = T.isIdentifier() ? Meanings[T.Text] : nullptr;
    if (!M || (M->Body.size() == 1 && M->Body[0].Text == T.Text &&
               !M->FunctionLike && !M->Contested))
      return false;
    return !M->FunctionLike || M->Contested ||
           (I + 1 < From.size() && spelling(S, From[I + 1]).starts_with("("));
  }

  bool canKeep(size_t I, const Invocation &Whole) const {
    if (!Whole.Uniform || !isUnchanged(I, Whole.First, Whole.End) ||
        !allMean(Whole.FirstNeed, Whole.EndNeed))
      return false;
    auto Needs = llvm::ArrayRef(S.Needs).slice(Whole.FirstNeed,
                                               Whole.EndNeed - Whole.FirstNeed);
    for (TokenId T = Whole.First; T < Whole.End; ++T)
      if (Word Name = S.Tokens[T].Text;
          S.Tokens[T].isIdentifier() && Meanings[Name] &&
          !llvm::is_contained(Needs, Need{Name, Meanings[Name]}))
        return false;
    return true;
  }

  /// The fragments from \p I on as an argument of a macro, if they can be one.
  std::optional<std::string> argument(size_t I, size_t End) const {
    std::string Text;
    int Depth = 0;
    while (I < End) {
      const Fragment &F = From[I];
      std::string Next = spelling(S, F).str();
      size_t After = I + 1;
      if (auto Use = F.What == Fragment::Token ? findUse(I, End) : std::nullopt)
        std::tie(Next, After) = *Use;
      else if (F.What >= Fragment::Open ||
               (F.What == Fragment::Token && wouldExpand(I)))
        return std::nullopt;
      else if (F.What != Fragment::Token ||
               S.Tokens[F.At].Kind == TokenKind::Punctuation)
        for (char C : Next)
          if ((Depth += (C == '(') - (C == ')')) < 0 || (C == ',' && !Depth) ||
              C == '"')
            return std::nullopt;
      bool Spaced = F.What == Fragment::Text || S.Tokens[F.At].AfterSpace;
      Fragment Both[] = {
          {Fragment::Text, NoToken, llvm::StringRef(Text).take_back(1)},
          {Fragment::Text, NoToken, llvm::StringRef(Next).take_front(1)}};
      if (!Text.empty() && Text.back() != ' ' &&
          ((Spaced && F.What != Fragment::Text) || flatten(S, Both).size() > 2))
        Text += ' ';
      Text += Next;
      I = After;
    }
    return Depth ? std::nullopt : std::optional(Text);
  }

  /// A macro's name and arguments for the fragments from \p I, and their end.
  std::optional<std::pair<std::string, size_t>>
  respell(size_t I, size_t Limit, const Expansion &E) const {
    const MacroUse &Use = *E.Use;
    if (Use.Broken || E.First == E.End ||
        !llvm::all_of(Use.Needs, [&](const Need &N) { return means(N); }) ||
        (Use.Line && Use.Line != Out.line()))
      return std::nullopt;
    llvm::SmallVector<std::optional<std::string>> Arguments(
        Use.Arguments.size());
    auto IsToken = [&](size_t At, TokenId T) {
      return At < Limit && From[At].What == Fragment::Token && From[At].At == T;
    };
    const auto *Next = E.Arguments.begin();
    for (TokenId T = E.First; T < E.End || Next != E.Arguments.end();) {
      if (Next == E.Arguments.end() || Next->First > T) {
        if (!IsToken(I++, T++))
          return std::nullopt;
        continue;
      }
      size_t End = I + (Next->End - Next->First);
      bool Same = isUnchanged(I, Next->First, Next->End) &&
                  (Next->End == E.End || IsToken(End, Next->End));
      if (!Same && (Next->First == E.First || Next->End == E.End ||
                    Use.Arguments[Next->Index].Verbatim))
        return std::nullopt;
      for (End = Same ? End : I; !Same && !IsToken(End, Next->End); ++End)
        if (End >= Limit ||
            (From[End].What == Fragment::Token &&
             (From[End].At < Next->First || From[End].At > Next->End)))
          return std::nullopt;
      std::optional<std::string> Text =
          Depth < MostDepth && End <= Limit ? nested(I, End) : std::nullopt;
      if (!Text || Arguments[Next->Index].value_or(*Text) != *Text)
        return std::nullopt;
      Arguments[Next->Index] = Text;
      I = End;
      T = Next++->End;
    }
    std::string Text = Words[Use.Definition->Name].str();
    for (const auto &[Index, Given] : llvm::enumerate(Use.Arguments)) {
      const std::optional<std::string> &Chosen =
          Given.Verbatim || !Arguments[Index] ? Given.Text : Arguments[Index];
      if (!Chosen)
        return std::nullopt;
      Text += (Index ? ", " : "(") + *Chosen;
    }
    return std::pair(Text + (!Use.Definition->FunctionLike ? ""
                             : Use.Arguments.empty()       ? "()"
                                                           : ")"),
                     I);
  }

  std::optional<std::string> nested(size_t I, size_t End) const {
    ++Depth;
    std::optional<std::string> Text = argument(I, End);
    --Depth;
    return Text;
  }

  std::optional<std::pair<std::string, size_t>> findUse(size_t I,
                                                        size_t Limit) const {
    TokenId T = From[I].At;
    for (auto It = llvm::partition_point(
             S.Expansions, [&](const Expansion &E) { return E.First < T; });
         It != S.Expansions.end() && It->First == T; ++It) {
      if (llvm::is_contained(Spelling, &*It))
        continue;
      Spelling.push_back(&*It);
      auto Result = respell(I, Limit, *It);
      Spelling.pop_back();
      if (Result)
        return Result;
    }
    return std::nullopt;
  }

  size_t token(size_t I) {
    const Fragment &F = From[I];
    const Invocation *Whole = approach(F.At, F.What == Fragment::Token);
    const Lexeme &At = S.Lexemes[S.Tokens[F.At].Lexeme];
    Previous = F.At;
    if (F.What == Fragment::Replacement) {
      Out.write(F.Spelling);
      return I + 1;
    }
    if (Whole && Whole->First == F.At && canKeep(I, *Whole)) {
      const Lexeme &First = S.Lexemes[Whole->FirstLexeme];
      Out.goToLine(First.File, First.Line, 0);
      Out.copy(First.Begin, S.Lexemes[Whole->LastLexeme].End);
      Previous = Whole->End - 1;
      Within = nullptr;
      return I + (Whole->End - Whole->First);
    }
    if (auto Use = Whole ? findUse(I, From.size()) : std::nullopt) {
      Out.write(Use->first);
      Previous = From[Use->second - 1].At;
      return Use->second;
    }
    if (wouldExpand(I)) {
      std::string Name = S.spelling(F.At).str();
      Out.directive("#pragma push_macro(\"" + Name + "\")\n#undef " + Name);
      Out.goToLine(At.File, At.Line, At.Column - 1);
      Out.write(Name);
      Out.directive("#pragma pop_macro(\"" + Name + "\")");
    } else if (Whole || At.Begin == At.End) {
      Out.write(S.spelling(F.At));
    } else {
      Out.copy(At.Begin, At.End);
    }
    return I + 1;
  }

  static constexpr unsigned MostDepth = 4;

  const Stream &S;
  const Lexicon &Words;
  llvm::ArrayRef<Fragment> From;
  const PrintOptions &Options;
  std::vector<Caveat> &Caveats;
  Page Out;
  /// By word, what it means in the output so far.
  std::vector<const Macro *> Meanings;
  /// The words that the user's files write, and that stay unexpanded.
  llvm::BitVector Bare;
  /// Those that expansions leave, as `#define inline inline X` does, and that
  /// no use which can stay needs. As macros they would only be in the way.
  llvm::BitVector Useless;
  /// The fragment being written.
  size_t Current = 0, NextMark = 0;
  /// Found at the first need; and the pragmas that wait for one.
  llvm::BitVector Boundaries;
  std::vector<llvm::StringRef> Waiting;
  TokenId Previous = NoToken;
  const Invocation *Within = nullptr;
  llvm::SmallVector<unsigned> Indents;
  mutable unsigned Depth = 0;
  mutable llvm::SmallVector<const Expansion *> Spelling;
};

} // namespace

std::vector<Edit> print(const Stream &S, llvm::ArrayRef<Fragment> From,
                        const PrintOptions &Options,
                        std::vector<Caveat> &Caveats) {
  return Printer(S, From, Options, Caveats).run();
}

} // namespace reconfigure
