//===- Substitution.cpp - From a macro's body to its expansion ------------===//

#include "Expander.h"

namespace reconfigure {

static Piece marker(Piece::Role What, Cond When, uint32_t Use = 0,
                    unsigned Argument = 0) {
  Piece P;
  P.What = What;
  P.When = When;
  P.Text = Use;
  P.Lexeme = Argument;
  return P;
}

static bool isMarker(const Piece &P) {
  return P.What >= Piece::Open && P.What <= Piece::CloseArgument;
}

/// Puts the first token from \p Start on after a space or not, in each
/// configuration. Where there is none, a space passes to whatever follows.
static void setLeadingSpace(Pieces &Tokens, size_t Start, Cond When,
                            bool Space) {
  Cond Left = When;
  for (size_t I = Start; I < Tokens.size() && !Left.isNever(); ++I) {
    Piece &P = Tokens[I];
    if (P.What == Piece::Space)
      P.When -= Left;
    if (P.What != Piece::Real)
      continue;
    Cond Here = P.When, Later = Here - Left;
    if (Here == When && Left == When) {
      P.AfterSpace = Space;
      return;
    }
    if (P.AfterSpace && Later != Here) {
      P.AfterSpace = false;
      if (!Later.isNever())
        Tokens.insert(Tokens.begin() + ptrdiff_t(I++),
                      marker(Piece::Space, Later));
    }
    Left -= Here;
  }
  if (Space)
    Tokens.insert(Tokens.begin() + ptrdiff_t(Start),
                  marker(Piece::Space, When));
}

Piece Expander::make(const Call &C, Word Text, TokenKind Kind,
                     Cond When) const {
  Piece P;
  P.When = When;
  P.Text = Text;
  P.Kind = Kind;
  P.Lexeme = C.Name.Lexeme;
  P.System = C.Name.System;
  P.Included = C.Name.Included;
  P.InBody = true;
  P.Context = C.Inner;
  P.Line = C.Line;
  return P;
}

void Expander::startUse(Call &C) {
  const Macro &M = *C.Definition;
  bool IsNamedConstant = !M.FunctionLike && !M.Contested && !M.Body.empty();
  bool IsSystem = M.System && (M.Special == Macro::Builtin::None ||
                               M.Special == Macro::Builtin::Clock);
  if (C.Name.Included || InConditional || !(IsNamedConstant || IsSystem) ||
      (!OpenUses.empty() && Out.Uses[OpenUses.back()].Definition->System &&
       C.Name.InBody))
    return;
  C.Use = Out.Uses.size();
  MacroUse &Use = Out.Uses.emplace_back(MacroUse{&M, {{M.Name, &M}}});
  for (const Pieces &Argument : C.Arguments) {
    std::optional<std::string> Text = "";
    for (const Piece &P : Argument) {
      if (isMarker(P))
        continue;
      const MacroTable::Definitions *Meanings =
          P.What == Piece::Real && P.isIdentifier()
              ? Macros.lookup(P.Text, P.When)
              : nullptr;
      if (P.When != C.Name.When || P.FeatureValue || P.Painted ||
          P.What == Piece::Pragma ||
          (Meanings &&
           (Meanings->size() != 1 || !(*Meanings)[0].Value->System))) {
        Text.reset();
        break;
      }
      if (!Text->empty() && (P.AfterSpace || P.What == Piece::Space))
        *Text += ' ';
      *Text += Words[P.Text];
    }
    Use.Arguments.push_back({std::move(Text)});
  }
  if (C.Elided)
    Use.Arguments.pop_back();
}

Pieces Expander::substitute(Call &C) {
  const Macro &M = *C.Definition;
  Cond When = C.Name.When;
  C.Inner = Contexts.size();
  Contexts.push_back({M.Name, C.Outer});
  C.Expanded.resize(C.Arguments.size());
  startUse(C);

  Pieces Result;
  Result.reserve(M.Body.size() + 4);
  if (C.Use)
    Result.push_back(marker(Piece::Open, When, *C.Use));
  if (M.Special != Macro::Builtin::None)
    expandBuiltin(C, Result);
  else
    substituteRange(C, 0, M.Body.size(), When, Result);
  if (C.Use)
    Result.push_back(marker(Piece::Close, When, *C.Use));
  setLeadingSpace(Result, 0, When, C.Name.AfterSpace);
  llvm::erase_if(Result, [](const Piece &P) { return P.When.isNever(); });
  return Result;
}

/// The index after the operand that starts at \p At: a token, a stringized
/// one, or a whole __VA_OPT__.
static size_t operandEnd(const Macro &M, size_t At) {
  if (M.FunctionLike && M.Body[At].Text == word::Hash && At + 1 < M.Body.size())
    return operandEnd(M, At + 1);
  if (!M.Variadic || M.Body[At].Text != word::VaOpt)
    return At + 1;
  for (int Open = 0; ++At < M.Body.size();) {
    Open +=
        (M.Body[At].Text == word::LParen) - (M.Body[At].Text == word::RParen);
    if (!Open)
      return At + 1;
  }
  return At;
}

void Expander::substituteRange(Call &C, size_t Begin, size_t End, Cond When,
                               Pieces &Result) {
  const Macro &M = *C.Definition;
  auto PastesAt = [&](size_t At) {
    return At + 1 < End && M.Body[At].Text == word::HashHash;
  };
  for (size_t At = Begin; At < End;) {
    size_t Left = Result.size();
    bool Space = M.Body[At].AfterSpace,
         Simple = M.Body[At].Parameter < 0 && operandEnd(M, At) == At + 1;
    At = appendOperand(C, At, When, PastesAt(operandEnd(M, At)), Result);
    if (Simple)
      Result.back().AfterSpace = Space;
    else
      setLeadingSpace(Result, Left, When, Space);
    while (PastesAt(At)) {
      size_t Right = Result.size();
      bool GNUComma = M.Variadic && M.Body[At - 1].Text == word::Comma &&
                      M.Body[At + 1].Parameter + 1 == int(M.Parameters.size());
      At = appendOperand(C, At + 1, When, /*Raw=*/true, Result);
      if (!GNUComma)
        paste(C, Result, Left, Right);
      else if (C.Elided)
        Result[Right - 1].When = Cond::never();
      else if (M.Parameters.size() == 1 && Env.dropsLoneComma())
        Result[Right - 1].When &= nonEmpty(C.Arguments[0], When);
    }
  }
}

size_t Expander::appendOperand(Call &C, size_t At, Cond When, bool Raw,
                               Pieces &Result) {
  const Macro &M = *C.Definition;
  const Macro::Part &Part = M.Body[At];
  size_t End = operandEnd(M, At);
  if (Part.Parameter >= 0) {
    appendArgument(C, Part.Parameter, When, Raw, Result);
  } else if (End == At + 1) {
    Result.push_back(make(C, Part.Text, Part.Kind, When));
  } else if (Part.Text == word::Hash) {
    Pieces Operand;
    appendOperand(C, At + 1, When, /*Raw=*/true, Operand);
    stringize(C, Operand, When, Result);
  } else {
    Cond Present = nonEmpty(expanded(C, C.Arguments.size() - 1), When);
    if (C.Use)
      Out.Uses[*C.Use].Broken = true;
    if (!Present.isNever())
      substituteRange(C, At + 2, End - 1, Present, Result);
  }
  return End;
}

const Pieces &Expander::expanded(Call &C, unsigned Index) {
  std::optional<Pieces> &Result = C.Expanded[Index];
  if (!Result) {
    Input In{Pieces(C.Arguments[Index].rbegin(), C.Arguments[Index].rend())};
    run(In, Result.emplace());
    // A space at the end of an argument is not passed on.
    while (!Result->empty() && Result->back().What == Piece::Space)
      Result->pop_back();
  }
  return *Result;
}

void Expander::appendArgument(Call &C, unsigned Index, Cond When, bool Raw,
                              Pieces &Result) {
  const Pieces &Tokens = Raw ? C.Arguments[Index] : expanded(C, Index);
  bool Marked = C.Use && Index < Out.Uses[*C.Use].Arguments.size();
  if (Marked && Raw)
    Out.Uses[*C.Use].Arguments[Index].Verbatim = true;
  if (Marked && !Raw)
    Result.push_back(marker(Piece::OpenArgument, When, *C.Use, Index));
  for (Piece P : Tokens) {
    if ((P.When &= When).isNever())
      continue;
    P.Context = C.Inner;
    P.Line = C.Line;
    Result.push_back(P);
  }
  if (Marked && !Raw)
    Result.push_back(marker(Piece::CloseArgument, When, *C.Use, Index));
}

Cases<std::string> Expander::spellings(const Piece &P, Cond When) {
  if (!P.FeatureValue)
    return {Words[P.Text].str(), When};
  Logic &L = Valid.logic();
  Cases<std::string> Result;
  if (auto Values = L.value(L.add(Valid.model().lookup(Words[P.Text])))
                        .values(When, MaxVariants)) {
    for (auto [Value, Here] : *Values)
      Result.add(std::to_string(Value), Here);
  } else {
    giveUp(P, When, "the spelling of " + Words[P.Text]);
  }
  return Result;
}

/// Joins the last token in [Left, Right) with the first from Right on. Which
/// those are may depend on the configuration.
void Expander::paste(const Call &C, Pieces &Result, size_t Left, size_t Right) {
  for (const Piece &P : llvm::ArrayRef(Result).drop_front(Left))
    if (isMarker(P))
      Out.Uses[P.Text].Broken = true;
  setLeadingSpace(Result, Right, C.Name.When, false);
  Pieces Pasted;
  Cond NoLast = C.Name.When;
  for (size_t I = Right; I-- > Left && !NoLast.isNever();) {
    Piece &Last = Result[I];
    if (Last.What != Piece::Real)
      continue;
    Cond NoFirst = Last.When & NoLast;
    NoLast -= Last.When;
    for (size_t J = Right; J < Result.size() && !NoFirst.isNever(); ++J) {
      Piece &First = Result[J];
      Cond Both =
          First.What == Piece::Real ? First.When & NoFirst : Cond::never();
      if (Both.isNever())
        continue;
      NoFirst -= Both;
      Last.When -= Both;
      First.When -= Both;
      for (const auto &[Head, HeadWhen] : spellings(Last, Both))
        for (const auto &[Tail, When] : spellings(First, HeadWhen)) {
          std::optional<RawToken> Joined =
              Words.single(Head + Tail, Env.language());
          if (!Joined) {
            error(C.Name, When,
                  "pasting formed '" + Head + Tail +
                      "', an invalid preprocessing token");
            continue;
          }
          Piece &New =
              Pasted.emplace_back(make(C, Joined->Text, Joined->Kind, When));
          New.AfterSpace = Last.AfterSpace;
          New.Loose = Last.Loose || First.Loose;
        }
    }
  }
  Result.insert(Result.begin() + ptrdiff_t(Right), Pasted.begin(),
                Pasted.end());
}

static void appendEscaped(std::string &Text, llvm::StringRef Literal) {
  for (char C : Literal) {
    if (C == '"' || C == '\\')
      Text += '\\';
    Text += C;
  }
}

Cases<std::string> Expander::spell(llvm::ArrayRef<Piece> Tokens, Cond When,
                                   bool Quoted) {
  struct Prefix {
    std::string Text;
    bool Space;
    Cond When;
  };
  llvm::SmallVector<Prefix, 1> All{{"", false, When}};
  for (const Piece &P : Tokens) {
    if (isMarker(P) || P.What == Piece::Pragma)
      continue;
    for (size_t I = 0, N = All.size(); I < N; ++I) {
      Cond Here = All[I].When & P.When;
      if (Here.isNever() ||
          (P.What == Piece::Space && (All[I].Space || All[I].Text.empty())))
        continue;
      auto Append = [&](Prefix &To, llvm::StringRef Spelling) {
        if ((To.Space || P.AfterSpace) && !To.Text.empty() &&
            P.What == Piece::Real)
          To.Text += ' ';
        To.Space = P.What == Piece::Space;
        if (Quoted &&
            (P.Kind == TokenKind::String || P.Kind == TokenKind::Character))
          appendEscaped(To.Text, Spelling);
        else
          To.Text += Spelling;
      };
      if (Here == All[I].When && !P.FeatureValue) {
        Append(All[I], Words[P.Text]);
        continue;
      }
      All[I].When -= Here;
      for (const auto &[Spelling, Spelled] : spellings(P, Here)) {
        Prefix Longer{All[I].Text, All[I].Space, Spelled};
        Append(Longer, Spelling);
        All.push_back(std::move(Longer));
      }
    }
    llvm::erase_if(All, [](const Prefix &Each) { return Each.When.isNever(); });
    while (All.size() > MaxVariants)
      giveUp(
          *llvm::find_if(Tokens, [](auto &T) { return T.What == Piece::Real; }),
          All.pop_back_val().When, "the text of a macro's argument");
  }
  Cases<std::string> Result;
  for (Prefix &Each : All)
    Result.add(std::move(Each.Text), Each.When);
  return Result;
}

void Expander::stringize(const Call &C, llvm::ArrayRef<Piece> Tokens, Cond When,
                         Pieces &Result) {
  bool Loose = false;
  Pieces Spelled(Tokens.begin(), Tokens.end());
  for (Piece &P : Spelled) {
    // A port number in a message must not cost a check the unit.
    if (P.FeatureValue && OnlyChecked) {
      Feature F = Valid.model().lookup(Words[P.Text]);
      if (uint64_t(F.High) - F.Low >= MaxVariants) {
        P.Text = Words.intern(std::to_string(F.High));
        P.FeatureValue = false;
        P.Loose = true;
        Out.Caveats.push_back(
            {P.Lexeme, When & P.When, "",
             "the longest value of " + F.Name +
                 " stands for all in this string; an error that depends on "
                 "its text may be missed"});
      }
    }
    Loose |= P.Loose;
    if (P.What == Piece::OpenArgument && !Out.Uses[P.Text].Finished)
      Out.Uses[P.Text].Broken = true;
  }
  for (const auto &[Text, Here] : spell(Spelled, When, /*Quoted=*/true))
    Result
        .emplace_back(
            make(C, Words.intern('"' + Text + '"'), TokenKind::String, Here))
        .Loose = Loose;
}

} // namespace reconfigure
