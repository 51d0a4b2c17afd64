//===- Directives.cpp - Each directive, under a condition -----------------===//

#include "Reader.h"

namespace reconfigure {

/// As in Clang.
constexpr unsigned MaxIncludeDepth = 200;

llvm::StringRef Reader::text(const Directive &D) const {
  const SourceFile &File = *In->File->Source;
  if (D.End <= D.First + 2)
    return "";
  return llvm::StringRef(File.Text).slice(File.Tokens[D.First + 2].Begin,
                                          File.Tokens[D.End - 1].End);
}

Pieces Reader::operands(const Directive &D, const Piece &Hash) const {
  Pieces Result;
  for (uint32_t I = D.First + 2; I < D.End; ++I)
    Result.emplace_back(piece(In->File->Source->Tokens[I], Hash.Lexeme)).When =
        Hash.When;
  return Result;
}

void Reader::directive(const Directive &D) {
  const SourceFile &File = *In->File->Source;
  const RawToken &First = File.Tokens[D.First];
  Piece Hash = piece(First, addLexeme(First, D.EndOffset));
  Word Name = File.name(D);
  if (!Poisoned.empty())
    checkPoison(D, Hash);
  if (Name >= word::If && Name <= word::Endif)
    return conditional(D, Hash);
  size_t Marks = Out.Marks.size();
  switch (Name) {
  case word::Define:
  case word::Undef:
    define(D, Hash);
    break;
  case word::Include:
  case word::IncludeNext:
  case word::Import:
  case word::IncludeMacros:
    include(D, Hash);
    break;
  case word::Embed:
    embed(D, Hash);
    break;
  case word::Error:
    Out.Errors.push_back(
        {Hash.Lexeme, Hash.When, "error-directive", text(D).str()});
    break;
  case word::Warning:
    Out.Warnings.push_back(
        {Hash.Lexeme, Hash.When, "-W#warnings", text(D).str()});
    break;
  case word::Pragma:
    pragma(operands(D, Hash), Hash);
    break;
  case word::None:
  case word::Ident:
  case word::Sccs:
    break;
  default:
    if (Name == word::Line ||
        File.Tokens[D.First + 1].Kind == TokenKind::Number)
      line(D, Hash);
    else
      Expand.error(Hash, Hash.When, "invalid preprocessing directive");
  }
  if (Out.Marks.size() == Marks && In->Held)
    mark(Mark::Silent, Hash.Lexeme, Hash.When);
}

using AbsentNames = llvm::SmallVector<std::pair<Word, bool>, 1>;

/// Each X of `#ifndef X` or `!defined X`, and whether that alone is enough for
/// the condition to hold.
static AbsentNames absentNames(const SourceFile &File,
                               const SourceFile::Directive &D) {
  if (Word Name = File.testedAbsent(D))
    return {{Name, true}};
  auto Line = llvm::ArrayRef(File.Tokens).slice(D.First, D.End - D.First);
  bool Decides =
      File.name(D) == word::If && llvm::none_of(Line, [](const RawToken &T) {
        return T.Text == word::AmpAmp;
      });
  AbsentNames Found;
  for (size_t I = 2; I + 2 < Line.size(); ++I)
    if (size_t At = I + 2 + (Line[I + 2].Text == word::LParen);
        Line[I].Text == word::Bang && Line[I + 1].Text == word::Defined &&
        At < Line.size())
      Found.emplace_back(Line[At].Text, Decides);
  return Found;
}

/// `#ifndef X` with `#define X` right inside is a guard or a default. But an
/// option that another one switches on stays an option:
///
///     #ifdef FULL
///     #ifndef NET
///     #define NET
llvm::StringRef Reader::defaultReason(const Directive &D, Word Name,
                                      bool Decides) const {
  const SourceFile &File = *In->File->Source;
  uint32_t End = std::min<size_t>(D.NextBranch, File.Directives.size());
  for (uint32_t I = &D - File.Directives.data() + 1; I < End; ++I) {
    const Directive &Inner = File.Directives[I];
    if (File.name(Inner) == word::Define && Inner.End > Inner.First + 2 &&
        File.Tokens[Inner.First + 2].Text == Name) {
      if (File.Guard == Name)
        return "an include guard";
      bool HasValue = Inner.End > Inner.First + 4 ||
                      (Inner.End == Inner.First + 4 &&
                       File.Tokens[Inner.End - 1].Text != word::One);
      return HasValue || (Decides && In->Open.back().Outer == In->Whole)
                 ? "the source gives it a default"
                 : "";
    }
  }
  return "";
}

Cond Reader::test(const Directive &D, const Piece &Hash) {
  const SourceFile &File = *In->File->Source;
  Word Kind = File.name(D);
  if (Kind == word::Else)
    return Hash.When;
  for (auto [Name, Decides] :
       In->Where >= Zone::Forced ? absentNames(File, D) : AbsentNames())
    if (llvm::StringRef Reason = defaultReason(D, Name, Decides);
        !Reason.empty())
      Macros.test(Name, Out.lexemePlace(Hash.Lexeme), Reason);
  Pieces Line = operands(D, Hash);
  if (Kind != word::If && Kind != word::Elif) {
    Line.resize(std::min<size_t>(Line.size(), 1));
    Piece Operator = Hash;
    Operator.Kind = TokenKind::Identifier;
    Operator.Text = word::Defined;
    Line.insert(Line.begin(), Operator);
  }
  Expand.takeVaried();
  Line = Expand.expandLine(std::move(Line), /*InConditional=*/true);
  bool IsGuard = File.Guard && &D == File.Directives.data();
  In->Open.back().Varies |= Expand.takeVaried() && !IsGuard;
  Cond True = evaluateConditional(Line, Hash, Expand, Env, Words, Valid.logic(),
                                  Options.MaxVariants);
  return Kind == word::Ifndef || Kind == word::Elifndef ? Hash.When - True
                                                        : True;
}

/// Whether a region holds nothing but definitions. A config header has one for
/// each option, and reading those is cheaper than asking if they are possible.
static bool onlyDefines(const SourceFile &File,
                        const SourceFile::Directive &Start) {
  if (Start.NextBranch == SourceFile::NoDirective)
    return false;
  for (const SourceFile::Directive *D = &Start;
       D != &File.Directives[Start.NextBranch]; ++D)
    if (D->End != D[1].First || (D != &Start && File.name(*D) != word::Define &&
                                 File.name(*D) != word::Undef))
      return false;
  return true;
}

void Reader::conditional(const Directive &D, Piece Hash) {
  const SourceFile &File = *In->File->Source;
  Word Kind = File.name(D);
  uint32_t FirstLine = File.Tokens[D.First].Line;
  uint32_t NextLine = FirstLine + 1 +
                      std::count(&File.Text[File.Tokens[D.First].Begin],
                                 &File.Text[D.EndOffset], '\n');
  if (In->Held)
    mark(Mark::Conditional, Hash.Lexeme, Hash.When);
  if (Kind <= word::Ifndef) {
    In->Open.push_back({In->When, In->When, Hash.Lexeme});
  } else if (In->Open.empty()) {
    return Expand.error(Hash, In->When, "#" + Words[Kind] + " without #if");
  } else {
    Region &Ended = Out.Regions[In->Open.back().Regions.back()];
    Ended.EndLine = FirstLine;
    Ended.AfterLine = NextLine;
  }
  Conditional &C = In->Open.back();
  if (Kind == word::Endif) {
    for (size_t Index : C.Regions)
      Out.Regions[Index].Varies = C.Varies;
    In->When = C.Outer;
    In->Open.pop_back();
    return;
  }
  if (std::exchange(C.SawElse, Kind == word::Else))
    Expand.error(Hash, C.Outer, "#" + Words[Kind] + " after #else");

  Hash.When = C.Untaken;
  In->When = C.Untaken.isNever() ? C.Untaken : test(D, Hash);
  C.Untaken -= In->When;
  C.Regions.push_back(Out.Regions.size());
  Out.Regions.push_back({In->Path, FirstLine, NextLine, 0, 0, In->When, C.Outer,
                         In->Where <= Zone::System,
                         Depth == 1 && In->Where == Zone::User});
  if (In->When == C.Outer || (!In->When.isNever() && onlyDefines(File, D)) ||
      Valid.possible(In->When))
    return;
  In->NextDirective = std::min<size_t>(D.NextBranch, File.Directives.size());
  In->NextToken = D.NextBranch == SourceFile::NoDirective
                      ? File.Tokens.size()
                      : File.Directives[D.NextBranch].First;
  In->TextPosition = D.NextBranch == SourceFile::NoDirective
                         ? File.Text.size()
                         : File.Tokens[In->NextToken].Begin;
}

/// Reads the parameters from \p Rest, which starts after their parenthesis.
static bool readParameters(Macro &M, llvm::ArrayRef<RawToken> &Rest) {
  auto Take = [&](Word W) {
    bool Found = !Rest.empty() && Rest[0].Text == W;
    Rest = Rest.drop_front(Found);
    return Found;
  };
  M.FunctionLike = true;
  if (Take(word::RParen))
    return true;
  do {
    bool Named = !Rest.empty() && Rest[0].Kind == TokenKind::Identifier &&
                 !llvm::is_contained(M.Parameters, Rest[0].Text);
    M.Parameters.push_back(Named ? Rest[0].Text : word::VaArgs);
    Rest = Rest.drop_front(Named);
    M.Variadic = Take(word::Ellipsis);
    if (!Named && !M.Variadic)
      return false;
  } while (!M.Variadic && Take(word::Comma));
  return Take(word::RParen);
}

/// What is wrong with the operators in a macro's body, if anything.
static const char *checkBody(const Macro &M) {
  if (!M.Body.empty() && (M.Body.front().Text == word::HashHash ||
                          M.Body.back().Text == word::HashHash))
    return "'##' cannot appear at either end of macro expansion";
  for (size_t I = 0; M.FunctionLike && I < M.Body.size(); ++I)
    if (M.Body[I].Text == word::Hash &&
        (I + 1 == M.Body.size() ||
         (M.Body[I + 1].Parameter < 0 && M.Body[I + 1].Text != word::VaOpt)))
      return "'#' is not followed by a macro parameter";
  return nullptr;
}

void Reader::define(const Directive &D, const Piece &Hash) {
  const SourceFile &File = *In->File->Source;
  auto Rest =
      llvm::ArrayRef(File.Tokens).slice(D.First + 2, D.End - D.First - 2);
  if (Rest.empty() || Rest[0].Kind != TokenKind::Identifier)
    return Expand.error(Hash, Hash.When, "macro name must be an identifier");
  Macro M{Rest[0].Text};
  if (File.name(D) == word::Undef) {
    bool Partial = Macros.undefine(M.Name, Hash.When);
    mark(Mark::Undefine, Hash.Lexeme, Hash.When, M.Name).Partial = Partial;
    return;
  }
  Rest = Rest.drop_front();
  if (!Rest.empty() && Rest[0].Text == word::LParen && !Rest[0].AfterSpace &&
      !readParameters(M, Rest = Rest.drop_front()))
    return Expand.error(Hash, Hash.When,
                        "invalid token in macro parameter list");
  M.Body.reserve(Rest.size());
  for (const RawToken &Raw : Rest) {
    auto *Parameter = llvm::find(M.Parameters, Raw.Text);
    M.Body.push_back({Raw.Text, Raw.Kind, Raw.AfterSpace && !M.Body.empty(),
                      Parameter == M.Parameters.end()
                          ? -1
                          : int(Parameter - M.Parameters.begin())});
  }
  if (const char *Fault = checkBody(M))
    return Expand.error(Hash, Hash.When, Fault);
  const Macro *Defined = Macros.define(std::move(M), Hash.When);
  if (!Defined)
    return;
  mark(Mark::Define, Hash.Lexeme, Hash.When, Defined->Name).Definition =
      Defined;
  if (!In->Open.empty() && In->Open.back().Varies)
    Macros.switched(Defined->Name);
}

/// The name between the brackets or quotes that \p Spelled starts with.
static std::optional<llvm::StringRef> headerName(llvm::StringRef Spelled) {
  if (!Spelled.starts_with("<") && !Spelled.starts_with("\""))
    return std::nullopt;
  size_t End = Spelled.find(Spelled[0] == '<' ? '>' : '"', 1);
  return End == llvm::StringRef::npos || End == 1
             ? std::nullopt
             : std::optional(Spelled.slice(1, End));
}

bool Reader::hasHeader(llvm::StringRef Spelled, bool Next) {
  auto Name = headerName(Spelled);
  return Name && Env.find(*Name, Spelled[0] == '<', *In->File, Next);
}

void Reader::include(const Directive &D, const Piece &Hash) {
  const SourceFile &File = *In->File->Source;
  if (Expanding)
    return Expand.error(Hash, Hash.When,
                        "embedding a #include directive within macro arguments "
                        "is not supported");
  // Up to the end of the line, since `//` in a header's name starts no comment.
  llvm::StringRef Spelled = text(D);
  if (!Spelled.empty())
    Spelled = llvm::StringRef(Spelled.data(),
                              &File.Text[D.EndOffset] - Spelled.data());
  if (headerName(Spelled))
    return includeOne(Spelled, File.name(D), Hash);
  for (const auto &[Computed, When] :
       Expand.spell(Expand.expandLine(operands(D, Hash), false), Hash.When)) {
    Piece Here = Hash;
    Here.When = When;
    if (Valid.possible(When))
      includeOne(Computed, File.name(D), Here);
  }
}

void Reader::includeOne(llvm::StringRef Spelled, Word Kind, const Piece &Hash) {
  auto Name = headerName(Spelled);
  if (!Name)
    return Expand.error(Hash, Hash.When, "expected \"FILENAME\" or <FILENAME>");
  const Header *Found =
      Env.find(*Name, Spelled[0] == '<', *In->File, Kind == word::IncludeNext);
  if (!Found) {
    Out.Errors.push_back({Hash.Lexeme, Hash.When, "missing-header",
                          ("'" + *Name + "' file not found").str()});
    return;
  }
  addInput(*Found);
  if (llvm::Error Unreadable = Env.read(*Found))
    return Expand.error(Hash, Hash.When, llvm::toString(std::move(Unreadable)));
  Zone Where = Found->System || In->Where == Zone::System ? Zone::System
               : In->Where == Zone::User                  ? Zone::User
                                                          : Zone::Forced;
  bool Stays = In->Held && Where == Zone::System &&
               (!Options.HoldAllFiles || Found->CompilersOwn);
  size_t Index = 0;
  auto KeepDirective = [&] {
    Index = Out.Marks.size();
    // #include_next would search from another place in the output.
    bool Plain = Kind == word::Include;
    mark(Mark::Include, Hash.Lexeme, Hash.When,
         Words.intern(Plain ? Spelled.take_front(Name->size() + 2).str()
                            : '"' + Clang.absolute(Found->Name) + '"'));
  };
  // What a compiler's header takes from the C library is held too. Its guards
  // then have to come before the #include.
  bool ComesLast = Stays && Options.HoldAllFiles;
  if (Stays)
    Macros.takeSystemNeeds();
  if (Stays && !ComesLast)
    KeepDirective();
  else if (In->Held)
    mark(Mark::Silent, Hash.Lexeme, Hash.When);

  Cond When = Hash.When - Once.lookup(Found->Identity), Guarded;
  if (Kind == word::Import)
    Once[Found->Identity] |= When;
  if (Word Guard = Found->Source->Guard;
      Guard && Seen.contains(Found->Identity))
    if (const MacroTable::Definitions *Meanings = Macros.lookup(Guard, When))
      Guarded = Meanings->domain();
  if (!Valid.possible(When - Guarded))
    return;
  if (Depth < MaxIncludeDepth) {
    read(*Found, Where, When, In->MacrosOnly || Kind == word::IncludeMacros);
  } else if (Place At = Out.lexemePlace(Hash.Lexeme); When.isAlways()) {
    Failure = At.File + ":" + std::to_string(At.Line) +
              ": #include nested too deeply";
  } else {
    // Stop all the inclusions that are under way from going down again.
    Expand.error(Hash, When, "#include nested too deeply");
    Once[Found->Identity] |= When;
  }
  if (ComesLast)
    KeepDirective();
  if (Stays)
    addNeeds(Out.Marks[Index], Macros.takeSystemNeeds());
}

void Reader::embed(const Directive &D, const Piece &Hash) {
  auto Name = headerName(text(D));
  const Header *Found =
      Name ? Env.find(*Name, text(D)[0] == '<', *In->File, false) : nullptr;
  if (!Found || Expanding || text(D).size() != Name->size() + 2) {
    Out.Limits.push_back({Hash.Lexeme, Hash.When, "",
                          "#embed is lifted only without parameters, and from "
                          "the include path"});
    return;
  }
  addInput(*Found);
  auto First = TokenId(Out.Tokens.size());
  Piece P = Hash;
  P.InBody = true;
  for (unsigned char Byte : Env.bytes(*Found))
    for (bool Comma : {true, false}) {
      P.Kind = Comma ? TokenKind::Punctuation : TokenKind::Number;
      P.Text = Comma ? word::Comma : Words.intern(std::to_string(Byte));
      if (!Comma || Out.Tokens.size() > First)
        Out.Tokens.push_back(P);
    }
  if (Out.Tokens.size() > First)
    Out.Invocations.push_back({First, TokenId(Out.Tokens.size()), Hash.Lexeme,
                               Hash.Lexeme, 0, 0, false});
}

void Reader::line(const Directive &D, const Piece &Hash) {
  const SourceFile &File = *In->File->Source;
  Pieces Line = operands(D, Hash);
  if (File.name(D) != word::Line)
    Line.insert(Line.begin(), piece(File.Tokens[D.First + 1], Hash.Lexeme));
  Line = Expand.expandLine(std::move(Line), false);
  llvm::erase_if(Line, [](const Piece &P) { return P.What != Piece::Real; });
  uint32_t Number = 0;
  if (Line.empty() || Words[Line[0].Text].getAsInteger(10, Number))
    return Expand.error(Hash, Hash.When,
                        "#line directive requires a positive integer argument");
  if (Line[0].When != In->Whole)
    Out.Caveats.push_back({Hash.Lexeme, Hash.When, "",
                           "this #line applies in every configuration"});
  In->LineShift = int64_t(Number) - (File.Tokens[D.End - 1].Line + 1);
  if (Line.size() < 2 || Line[1].Kind != TokenKind::String)
    return;
  std::string Name;
  for (llvm::StringRef Rest = Words[Line[1].Text].drop_front().drop_back();
       !Rest.empty(); Rest = Rest.drop_front()) {
    if (Rest.size() > 1)
      Rest.consume_front("\\");
    Name += Rest[0];
  }
  In->Presumed = path(Name);
  if (In->Where == Zone::Compiler && Env.partsSides(Name))
    Macros.partSides(Env.sidedMacros(), *Env.gcc());
  if (In->Where <= Zone::Flags && Name == "<command line>")
    Macros.enter(In->Where = Zone::Flags, false);
}

void Reader::pragma(const Pieces &Operands, const Piece &Hash) {
  auto At = [&](size_t I) {
    return I < Operands.size() ? Words[Operands[I].Text] : "";
  };
  bool Compilers = At(0) == "GCC" || At(0) == "clang";
  if (At(0) == "once") {
    Once[In->File->Identity] |= Hash.When;
  } else if ((At(0) == "push_macro" || At(0) == "pop_macro") &&
             At(2).size() > 2) {
    Word Name = Words.intern(At(2).drop_front().drop_back());
    if (At(0) == "push_macro")
      return Macros.push(Name, Hash.When);
    // The output says what the name means now, so it needs no stack.
    MacroTable::Definitions Now = Macros.pop(Name, Hash.When);
    if (Now.size() != 1 || !Now[0].Value->System || In->Held)
      mark(Mark::Undefine, Hash.Lexeme, Hash.When, Name);
    if (Now.size() == 1)
      mark(Mark::Define, Hash.Lexeme, Hash.When, Name).Definition =
          Now[0].Value;
  } else if (Compilers && At(1) == "poison") {
    poison(llvm::ArrayRef(Operands).drop_front(2));
  } else if (Compilers && At(1) == "error") {
    Out.Errors.push_back({Hash.Lexeme, Hash.When, "error-directive",
                          At(2 + (At(2) == "(")).trim('"').str()});
  } else if (At(0) != "message" &&
             !(Compilers && (At(1) == "system_header" || At(1) == "warning" ||
                             At(1) == "dependency"))) {
    bool Expands = At(0) == "pack" || At(0) == "omp" || At(0) == "unroll" ||
                   At(1) == "unroll" || At(1) == "loop";
    Pieces Line = Expands
                      ? Expand.expandLine(
                            Pieces(Operands.begin() + 1, Operands.end()), false)
                      : Operands;
    if (Expands)
      Line.insert(Line.begin(), Operands[0]);
    for (const auto &[Text, When] : Expand.spell(Line, Hash.When))
      mark(Mark::Pragma, Hash.Lexeme, When, Words.intern("#pragma " + Text));
  }
}

} // namespace reconfigure
