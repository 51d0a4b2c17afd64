//===- Reader.cpp - From files to the stream ------------------------------===//

#include "Reader.h"
#include "llvm/Support/SaveAndRestore.h"

namespace reconfigure {

constexpr size_t MaxTokens = SourceFile::MaxTokens, MaxFeatures = 100'000;
constexpr size_t MaxText = size_t(1) << 30;

Reader::Reader(const Compiler &Clang, const Family &F, Environment &Env,
               Lexicon &Words, Preprocessed &Unit, const RegionOptions &Options,
               Discovery &Found)
    : Clang(Clang), Env(Env), Words(Words), Valid(*Unit.Valid),
      Out(Unit.Tokens), Options(Options),
      Macros(F, Valid, Words, Env, Out, Found),
      Expand(Macros, Words, Env, Valid, Out, *this, Options.MaxVariants,
             Options.OnlyChecked) {
  Out.Words = &Words;
}

llvm::Error Reader::run() {
  read(Env.predefines(), Zone::Compiler, Cond::always(), false);
  // A forced include is compiled in the build's own configuration.
  Out.IncludesVary |=
      !Options.HoldAllFiles && llvm::any_of(Out.Tokens, [](const Token &T) {
        return !T.When.isAlways() || T.FeatureValue;
      });
  addInput(Env.mainFile());
  read(Env.mainFile(), Zone::User, Cond::always(), false);
  Macros.finish();
  closeBlocksEarly(Out.Tokens);
  if (!Options.Subjects.empty() && Failure.empty())
    sliceStream(Out, Valid, Options.Subjects);
  if (Failure.empty())
    return llvm::Error::success();
  if (Options.ReadBeforeFailure)
    *Options.ReadBeforeFailure = Out.Inputs;
  return llvm::createStringError(
      TooLarge ? std::make_error_code(std::errc::value_too_large)
               : llvm::inconvertibleErrorCode(),
      Failure);
}

Word Reader::path(llvm::StringRef Name) {
  Word W = Words.intern(Name);
  if (auto [It, New] = Out.Paths.try_emplace(W); New)
    It->second = Clang.absolute(Name);
  return W;
}

void Reader::addInput(const Header &File) {
  Word Name = path(File.Name);
  if (const std::string &Path = Out.Paths[Name]; Inputs.insert(Path).second)
    Out.Inputs.push_back(Path);
}

void Reader::read(const Header &File, Zone Where, Cond When, bool MacrosOnly) {
  bool Held =
      Where == Zone::User ||
      (Options.HoldAllFiles && Where >= Zone::System && !File.CompilersOwn);
  Word Path = path(File.Name);
  Out.Digests[Path] = File.Source->Digest;
  Inclusion Here{&File, Where, Held, MacrosOnly, When, When, Path, Path};
  if (File.Identity && Seen.insert(File.Identity).second)
    Out.SourceBytes += Held ? File.Source->Text.size() : 0;
  {
    llvm::SaveAndRestore Current(In, &Here);
    llvm::SaveAndRestore Nesting(Depth, Depth + 1);
    Macros.enter(Where, Held);
    Macros.takeSide(File.OnClangSide);
    checkSize();
    bool Background = !Options.Subjects.empty() &&
                      llvm::none_of(Options.Subjects, [&](const Place &At) {
                        return At.File == Out.Paths[Path];
                      });
    for (Piece P; next(P);) {
      expand(P);
      if (Background && P.Text == word::LBrace)
        skipBody();
    }
    checkSize();
    for (const Conditional &Open : Here.Open)
      Out.Errors.push_back(
          {Open.Lexeme, When, "compile", "unterminated conditional directive"});
    const std::string &Text = File.Source->Text;
    auto Size = uint32_t(Text.size());
    uint32_t Lines =
        File.Source->Tokens.empty() ? 1 : File.Source->Tokens.back().Line;
    if (Held)
      Lines +=
          std::count(Text.begin() + (File.Source->Tokens.empty()
                                         ? 0
                                         : File.Source->Tokens.back().Begin),
                     Text.end(), '\n');
    mark(Mark::Silent, addLexeme({word::None, Size, Size, Lines, 1}, Size),
         When);
  }
  if (In) {
    Macros.enter(In->Where, In->Held);
    Macros.takeSide(In->File->OnClangSide);
  }
}

uint32_t Reader::addLexeme(const RawToken &First, uint32_t End) {
  auto Size = uint32_t(Out.Text.size());
  Lexeme New{In->Presumed, uint32_t(First.Line + In->LineShift),
             First.Column, Size,
             Size,         Size};
  if (In->Held) {
    Out.Text.append(In->File->Source->Text, In->TextPosition,
                    End - In->TextPosition);
    New.Begin += First.Begin - In->TextPosition;
    New.End = Out.Text.size();
    In->TextPosition = End;
  }
  Out.Lexemes.push_back(New);
  return Out.Lexemes.size() - 1;
}

Piece Reader::piece(const RawToken &Raw, uint32_t Lexeme) const {
  Piece P;
  P.When = In->When;
  P.Text = Raw.Text;
  P.Lexeme = Lexeme;
  P.Kind = Raw.Kind;
  P.AfterSpace = Raw.AfterSpace;
  P.System = In->Where == Zone::System;
  P.Included = !In->Held;
  P.Line = Raw.Line + In->LineShift;
  return P;
}

void Reader::checkSize() {
  std::string Cause;
  if (std::max(Out.Tokens.size(), In->File->Source->Tokens.size()) > MaxTokens)
    Cause = "it has more than " + std::to_string(MaxTokens) + " tokens";
  else if (Out.Text.size() > MaxText || Out.Lexemes.size() > 2 * MaxTokens)
    Cause = "its headers are too large, taken together";
  else if (Valid.logic().features().size() > MaxFeatures)
    Cause = "it has more than " + std::to_string(MaxFeatures) + " features";
  else if (Valid.logic().exhausted())
    Cause = "its conditions are too complex";
  if (Failure.empty() && !Cause.empty()) {
    Failure = Clang.command().File + ": " + Cause;
    TooLarge = true;
  }
}

bool Reader::next(Piece &P) {
  const SourceFile &File = *In->File->Source;
  while (In->NextToken < File.Tokens.size() && Failure.empty()) {
    if (In->NextDirective == File.Directives.size() ||
        File.Directives[In->NextDirective].First != In->NextToken) {
      const RawToken &Raw = File.Tokens[In->NextToken++];
      P = piece(Raw, addLexeme(Raw, Raw.End));
      if (Raw.Foreign)
        checkCharacters(P);
      if (!Poisoned.empty())
        checkPoison(P);
      return true;
    }
    const Directive &D = File.Directives[In->NextDirective++];
    In->NextToken = D.End;
    Interrupted = true;
    directive(D);
    checkSize();
  }
  return false;
}

bool Reader::atParenthesis() const {
  const auto &Tokens = In->File->Source->Tokens;
  return In->NextToken < Tokens.size() &&
         Tokens[In->NextToken].Text == word::LParen;
}

Mark &Reader::mark(Mark::Kind What, uint32_t Lexeme, Cond When, Word Name) {
  Mark &New = Out.Marks.emplace_back(
      Mark{What, TokenId(Out.Tokens.size()), Lexeme, When, Name});
  New.Included = !In->Held;
  return New;
}

void Reader::addNeeds(Mark &M, llvm::ArrayRef<Need> Needs) {
  M.FirstNeed = Out.Needs.size();
  llvm::append_range(Out.Needs, Needs);
  M.EndNeed = Out.Needs.size();
}

/// Most of the tokens of a header are in the bodies of inline functions, which
/// a slice leaves out. If the brace that was just read opens one, and its end
/// is plain to see, this goes there without expanding any macro.
void Reader::skipBody() {
  const SourceFile &File = *In->File->Source;
  auto Before = llvm::ArrayRef(File.Tokens).take_front(In->NextToken - 1);
  bool Inline = false;
  for (const RawToken &T : llvm::reverse(Before))
    if (T.Text == word::Semi || T.Text == word::RBrace ||
        T.Text == word::LBrace || T.Text == word::Hash ||
        (Inline = Words[T.Text].contains("inline")))
      break;
  if (!Inline || Before.back().Text != word::RParen)
    return;
  int Braces = 1, Conditionals = 0;
  for (uint32_t At = In->NextToken, Next = In->NextDirective;
       At < File.Tokens.size();) {
    if (Next < File.Directives.size() && File.Directives[Next].First == At) {
      Word Name = File.name(File.Directives[Next]);
      bool Opens = Name >= word::If && Name <= word::Ifndef;
      if (!Opens && (!Conditionals || Name < word::If || Name > word::Endif))
        return;
      Conditionals += Opens - (Name == word::Endif);
      At = File.Directives[Next++].End;
      continue;
    }
    const RawToken &T = File.Tokens[At];
    Braces += (T.Text == word::LBrace) - (T.Text == word::RBrace);
    if (!Braces || (T.Text == word::RBrace && T.Column == 1)) {
      if (!Braces && !Conditionals && T.Column == 1) {
        In->NextToken = At;
        In->NextDirective = Next;
        In->TextPosition = T.Begin;
      }
      return;
    }
    ++At;
  }
}

void Reader::expand(const Piece &First) {
  // Clang marks the end of each -imacros file with a token among its own
  // macros.
  if (In->MacrosOnly ||
      (In->Where <= Zone::Flags && First.Text == word::HashHash))
    return;
  if (!First.isIdentifier() || !Macros.lookup(First.Text, First.When)) {
    Out.Tokens.push_back(First);
    return;
  }
  Pieces Result;
  Interrupted = false;
  Expanding = true;
  const Expander::Trace &Trace = Expand.expandInFile(First, Result);
  Expanding = false;
  bool Expanded = Trace.Expanded;
  Invocation New{TokenId(Out.Tokens.size()),
                 0,
                 First.Lexeme,
                 uint32_t(Out.Lexemes.size() - 1),
                 uint32_t(Out.Needs.size()),
                 0,
                 Trace.Uniform && !Interrupted};
  if (New.Uniform && Expanded && In->Held)
    llvm::append_range(Out.Needs, Trace.Needs);
  New.EndNeed = Out.Needs.size();
  emit(Result);
  New.End = Out.Tokens.size();

  if (Expanded && In->Held && New.End > New.First) {
    Out.Invocations.push_back(New);
  } else if (Expanded && In->Held) {
    Mark &M = mark(New.Uniform ? Mark::Empty : Mark::Silent, First.Lexeme,
                   First.When);
    M.FirstNeed = New.FirstNeed;
    M.EndNeed = New.EndNeed;
    Out.Lexemes[First.Lexeme].End = Out.Lexemes[New.LastLexeme].End;
  }
  std::string Cause =
      Out.Tokens.size() > MaxTokens
          ? "it has more than " + std::to_string(MaxTokens) + " tokens"
          : Expand.failure();
  if (Failure.empty() && !Cause.empty()) {
    Place At = Out.lexemePlace(First.Lexeme);
    Failure = At.File + ":" + std::to_string(At.Line) + ": " + Cause;
    TooLarge = Out.Tokens.size() > MaxTokens;
  }
}

void Reader::emit(const Pieces &Result) {
  // The expansions that are open, with the argument that each is in.
  llvm::SmallVector<size_t> Open;
  auto Find = [&](const Piece &P) -> Expansion * {
    for (size_t Index : llvm::reverse(Open))
      if (Out.Expansions[Index].Use == &Out.Uses[P.Text])
        return &Out.Expansions[Index];
    return nullptr;
  };
  bool Space = false;
  for (const Piece &P : Result) {
    auto Here = TokenId(Out.Tokens.size());
    switch (P.What) {
    case Piece::Real:
      Out.Tokens.emplace_back(P).AfterSpace |= std::exchange(Space, false);
      if (P.Loose && P.Kind == TokenKind::Number)
        Out.Caveats.push_back(
            {P.Lexeme, P.When, "",
             "__COUNTER__ is unique here, but not the variant's own value"});
      break;
    case Piece::Space:
      Space = true;
      break;
    case Piece::Pragma: {
      const SourceFile &Line = Words.read(Words[P.Text], Env.language());
      Pieces Operands;
      for (const RawToken &Raw : llvm::ArrayRef(Line.Tokens).drop_front(2))
        Operands.emplace_back(piece(Raw, P.Lexeme)).When = P.When;
      pragma(Operands, P);
      break;
    }
    case Piece::Open:
      if (!Out.Uses[P.Text].Broken) {
        Open.push_back(Out.Expansions.size());
        Out.Expansions.push_back({&Out.Uses[P.Text], Here, Here});
      }
      break;
    case Piece::Close:
      if (Expansion *E = Find(P)) {
        E->End = Here;
        llvm::erase(Open, size_t(E - Out.Expansions.data()));
      }
      break;
    case Piece::OpenArgument:
      if (Expansion *E = Find(P))
        E->Arguments.push_back({P.Lexeme, Here, Here});
      break;
    case Piece::CloseArgument:
      if (Expansion *E = Find(P); E && !E->Arguments.empty())
        E->Arguments.back().End = Here;
      break;
    }
  }
}

llvm::Expected<std::unique_ptr<Preprocessed>>
preprocess(const Compiler &Clang, const Family &F, Solver &S, Lexicon &Words,
           const RegionOptions &Options) {
  auto Env = Environment::create(Clang, Words);
  if (!Env)
    return Env.takeError();
  // Each name changes its verdict at most twice, and real code takes two
  // passes.
  llvm::ArrayRef<Feature> Order;
  for (Discovery Found;; Found.Stale = false) {
    auto Unit = std::make_unique<Preprocessed>();
    Unit->Valid = std::make_unique<Space>(S);
    for (const Feature &Each : Order)
      Unit->Valid->logic().add(Each);
    Unit->Main = (*Env)->mainFile().Source;
    if (llvm::Error Failure =
            Reader(Clang, F, **Env, Words, *Unit, Options, Found).run())
      return std::move(Failure);
    if (Found.Stale)
      continue;
    if (Order.size() == Options.Order.size())
      return std::move(Unit);
    // Any earlier, these would pass for features that have been discovered.
    Order = Options.Order;
  }
}

} // namespace reconfigure
