//===- Expander.cpp - Finding macros and their arguments ------------------===//

#include "Expander.h"

namespace reconfigure {

/// The tokens that the expansions of one unit may produce, those of one use,
/// and the nesting of arguments.
constexpr uint64_t MaxWork = 200'000'000;
constexpr size_t MaxPending = 2'000'000;
constexpr unsigned MaxDepth = 1000;

Cond nonEmpty(llvm::ArrayRef<Piece> Tokens, Cond When) {
  Cond Result;
  for (const Piece &P : Tokens)
    if (P.What == Piece::Real && (Result |= P.When & When) == When)
      break;
  return Result;
}

void Expander::error(const Piece &At, Cond When, const llvm::Twine &Message) {
  Out.Errors.push_back({At.Lexeme, When, "compile", Message.str()});
}

void Expander::giveUp(const Piece &At, Cond When, const llvm::Twine &What) {
  Out.Limits.push_back(
      {At.Lexeme, When, "",
       (What + " has more than " + llvm::Twine(MaxVariants) + " variants")
           .str()});
}

const Expander::Trace &Expander::expandInFile(const Piece &First,
                                              Pieces &Result) {
  Current.Needs.clear();
  Current.Expanded = false;
  Current.Uniform = true;
  ++Stamp;
  Input In{{First}, /*FromFile=*/true};
  run(In, Result);
  Contexts.resize(1);
  return Current;
}

Pieces Expander::expandLine(Pieces Line, bool Conditional) {
  // A directive may stand among a macro's arguments.
  Trace Outer = std::exchange(Current, {});
  std::vector<uint32_t> OuterUses = std::exchange(OpenUses, {});
  std::reverse(Line.begin(), Line.end());
  Input In{std::move(Line), false, Conditional};
  Pieces Result;
  InConditional = Conditional;
  run(In, Result);
  InConditional = false;
  OpenUses = std::move(OuterUses);
  Current = std::move(Outer);
  Current.Uniform = false;
  return Result;
}

void Expander::run(Input &In, Pieces &Result) {
  size_t Outer = OpenUses.size();
  if (++Depth > MaxDepth)
    Failure =
        "macro arguments nest more than " + std::to_string(MaxDepth) + " deep";
  while (!In.Stack.empty() && Failure.empty()) {
    Piece P = In.Stack.back();
    In.Stack.pop_back();
    if (P.What != Piece::Real) {
      note(P, Result);
      continue;
    }
    const MacroTable::Definitions *Meanings = nullptr;
    if (P.isIdentifier()) {
      if (In.InConditional && P.Text == word::Defined) {
        evaluateDefined(P, In, Result);
        continue;
      }
      if (InConditional && (In.InConditional || !P.InBody) &&
          (In.Stack.empty() || !In.Stack.back().is(word::LParen)))
        tested(P);
      Meanings = Macros.lookup(P.Text, P.When);
    }
    if (Meanings)
      step(P, *Meanings, In, Result);
    else
      Result.push_back(P);
    if (Work > MaxWork || Result.size() + In.Stack.size() > MaxPending)
      Failure = "macros expand to too many tokens";
  }
  OpenUses.resize(std::min(Outer, OpenUses.size()));
  --Depth;
}

void Expander::tested(const Piece &Name) {
  Macros.test(Name.Text, Out.lexemePlace(Name.Lexeme));
}

void Expander::note(const Piece &P, Pieces &Result) {
  Result.push_back(P);
  if (P.What == Piece::Open) {
    OpenUses.push_back(P.Text);
  } else if (P.What == Piece::Close) {
    Out.Uses[P.Text].Finished = true;
    llvm::erase(OpenUses, P.Text);
  }
}

void Expander::record(Word Name, const Macro *Definition, bool Expands) {
  constexpr size_t MostNeeds = 24;

  Current.Expanded |= Expands;
  if (Name >= Stamps.size())
    Stamps.resize(Words.size());
  if (std::exchange(Stamps[Name], Stamp) != Stamp)
    Current.Needs.push_back({Name, Definition});
  for (uint32_t Index : OpenUses) {
    MacroUse &Use = Out.Uses[Index];
    Use.Broken |= (Use.Finished && Expands) || Use.Needs.size() > MostNeeds;
    if (!Use.Broken && !Use.Finished &&
        !llvm::is_contained(Use.Needs, Need{Name, Definition}))
      Use.Needs.push_back({Name, Definition});
  }
}

void Expander::diverge() {
  Current.Uniform = false;
  for (uint32_t Index : OpenUses)
    Out.Uses[Index].Broken = true;
}

bool Expander::disabled(const Piece &Name) const {
  for (uint32_t I = Name.Context; I; I = Contexts[I].Outer)
    if (Contexts[I].Macro == Name.Text)
      return true;
  return Name.Painted;
}

Cond Expander::beforeParenthesis(const Input &In, Cond When) const {
  Cond Result;
  for (const Piece &P : llvm::reverse(In.Stack)) {
    if (P.What != Piece::Real)
      continue;
    if (P.Text == word::LParen)
      Result |= P.When & When;
    if ((When -= P.When).isNever())
      return Result;
  }
  return In.FromFile && Reader.atParenthesis() ? Result | When : Result;
}

/// Expands \p Name in one of its meanings, and puts it back for the others.
void Expander::step(Piece Name, const MacroTable::Definitions &Meanings,
                    Input &In, Pieces &Result) {
  Varied |=
      InConditional && Macros.varies(Name.Text, Name.When, /*AsValue=*/true);
  Name.Painted = disabled(Name);
  Call C{Name, nullptr, Name.Context, 0, Name.Line};
  const Macro *Unexpanded = nullptr;
  for (const auto &[Definition, When] : Meanings) {
    Cond Here = When & Name.When;
    if (Here.isNever())
      continue;
    if (Here != Name.When)
      diverge();
    if (Definition->From == Macro::Origin::Feature && !InConditional &&
        !beforeParenthesis(In, Here).isNever())
      Macros.called(Name.Text);
    if (Definition->FunctionLike)
      Here = beforeParenthesis(In, Here);
    Unexpanded = Definition;
    if (!Name.Painted && !Here.isNever()) {
      C.Definition = Definition;
      C.Name.When = Here;
      break;
    }
  }
  if (!C.Definition) {
    record(Name.Text, Unexpanded, false);
    Result.push_back(Name);
    return;
  }

  bool Callable = true;
  if (C.Definition->FunctionLike) {
    Pieces Taken;
    while (std::optional<Cond> Split = collect(C, In, Taken)) {
      In.Stack.insert(In.Stack.end(), Taken.rbegin(), Taken.rend());
      Taken.clear();
      C.Name.When &= *Split;
    }
    Work += Taken.size();
    for (Piece &P : llvm::reverse(Taken))
      if (!(P.When -= C.Name.When).isNever()) {
        In.Stack.push_back(P);
        diverge();
      }
    Callable = checkCount(C);
  }
  if (!(Name.When -= C.Name.When).isNever()) {
    In.Stack.push_back(Name);
    diverge();
  }
  record(Name.Text, C.Definition, true);
  if (!Callable || (!Name.When.isNever() && !Valid.possible(C.Name.When)))
    return;
  Pieces Expansion = substitute(C);
  Work += Expansion.size();
  In.Stack.insert(In.Stack.end(), Expansion.rbegin(), Expansion.rend());
}

/// A use whose notes do not pair up within \p Tokens has been cut in two.
void Expander::breakCutUses(llvm::ArrayRef<Piece> Tokens) {
  llvm::SmallVector<uint32_t> Open;
  for (const Piece &P : Tokens) {
    if (P.What == Piece::Open || P.What == Piece::OpenArgument) {
      Open.push_back(P.Text);
    } else if (P.What == Piece::Close || P.What == Piece::CloseArgument) {
      if (!Open.empty() && Open.back() == P.Text) {
        Open.pop_back();
        continue;
      }
      Out.Uses[P.Text].Broken = true;
      llvm::erase(OpenUses, P.Text);
    }
  }
  for (uint32_t Index : Open)
    Out.Uses[Index].Broken = true;
}

/// Reads the arguments into \p C, and every token that it passes into \p Taken.
/// Returns a condition if where they end depends on it.
std::optional<Cond> Expander::collect(Call &C, Input &In, Pieces &Taken) {
  const Macro &M = *C.Definition;
  Cond When = C.Name.When;
  C.Arguments.clear();
  // The conditions of the parentheses that are open within an argument.
  llvm::SmallVector<Cond> Nested;
  for (Piece P;;) {
    if (!In.Stack.empty()) {
      P = In.Stack.back();
      In.Stack.pop_back();
    } else if (!In.FromFile || !Reader.next(P)) {
      error(C.Name, When, "unterminated function-like macro invocation");
      C.Arguments.clear();
      return std::nullopt;
    }
    Taken.push_back(P);
    if ((P.When &= When).isNever())
      continue;
    if (C.Arguments.empty()) {
      if (P.What != Piece::Real)
        breakCutUses(P);
      else if (P.When != When)
        return P.When;
      else
        C.Arguments.emplace_back();
      continue;
    }
    if (P.is(word::LParen)) {
      Nested.push_back(P.When);
    } else if (P.is(word::RParen) && !Nested.empty()) {
      if (Nested.back() != P.When)
        return P.When == When ? Nested.back() : P.When;
      Nested.pop_back();
    } else if (P.is(word::RParen)) {
      if (P.When != When)
        return P.When;
      C.Outer = P.Context;
      C.Line = P.Line;
      return std::nullopt;
    } else if (P.is(word::Comma) &&
               !(M.Variadic && C.Arguments.size() == M.Parameters.size())) {
      Cond Separates = P.When;
      for (Cond Open : Nested)
        Separates -= Open;
      if (Separates == When) {
        C.Arguments.emplace_back();
        continue;
      }
      if (!Separates.isNever())
        return Separates;
    } else if (P.Context && P.What == Piece::Real && P.isIdentifier()) {
      P.Painted = disabled(P);
    }
    C.Arguments.back().push_back(P);
  }
}

bool Expander::checkCount(Call &C) {
  const Macro &M = *C.Definition;
  if (C.Arguments.empty())
    return false;
  for (Pieces &Argument : C.Arguments) {
    breakCutUses(Argument);
    for (Piece &P : Argument)
      P.Context = C.Outer;
  }
  if (M.Parameters.empty() && C.Arguments.size() == 1) {
    if (Cond Extra = nonEmpty(C.Arguments[0], C.Name.When); !Extra.isNever())
      error(C.Name, Extra,
            "too many arguments provided to function-like macro invocation");
    C.Arguments.clear();
  }
  if (M.Variadic && C.Arguments.size() + 1 == M.Parameters.size()) {
    C.Arguments.emplace_back();
    C.Elided = true;
  }
  if (C.Arguments.size() == M.Parameters.size())
    return true;
  error(C.Name, C.Name.When,
        llvm::Twine(C.Arguments.size() < M.Parameters.size() ? "too few"
                                                             : "too many") +
            " arguments provided to function-like macro invocation");
  return false;
}

void Expander::evaluateDefined(const Piece &Operator, Input &In,
                               Pieces &Result) {
  Pieces Others;
  Cond When = Operator.When;
  auto Take = [&]() -> Piece {
    while (!In.Stack.empty()) {
      Piece P = In.Stack.back();
      In.Stack.pop_back();
      Others.push_back(P);
      if (P.What == Piece::Real && P.When.meets(When)) {
        When &= P.When;
        return P;
      }
    }
    return {};
  };
  Piece Name = Take();
  bool Closed = true;
  if (Name.is(word::LParen)) {
    Name = Take();
    Closed = Take().is(word::RParen);
  }
  Others.insert(Others.begin(), Operator);
  for (Piece &P : llvm::reverse(Others))
    if (!(P.When -= When).isNever())
      In.Stack.push_back(P);

  Cond Defined;
  if (!Name.isIdentifier() || !Closed) {
    error(Operator, When,
          Closed ? "macro name must be an identifier"
                 : "missing ')' after 'defined'");
  } else {
    tested(Name);
    if (const MacroTable::Definitions *Meanings =
            Macros.lookup(Name.Text, When))
      Defined = Meanings->domain();
    Varied |= Macros.varies(Name.Text, When, /*AsValue=*/false);
  }
  for (bool Value : {true, false}) {
    Piece Answer = Operator;
    Answer.Kind = TokenKind::Number;
    Answer.Text = Value ? word::One : word::Zero;
    Answer.When = When & (Value ? Defined : !Defined);
    if (!Answer.When.isNever())
      Result.push_back(Answer);
  }
}

} // namespace reconfigure
