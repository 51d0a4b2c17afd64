//===- Builtins.cpp - The macros that the compiler computes ---------------===//

#include "Expander.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/SaveAndRestore.h"

namespace reconfigure {

/// The directive that `_Pragma` makes of a string literal.
static std::string pragmaText(llvm::StringRef Literal) {
  Literal = Literal.drop_until([](char C) { return C == '"'; })
                .drop_front()
                .drop_back();
  std::string Text = "#pragma ";
  for (size_t I = 0; I < Literal.size(); ++I) {
    if (Literal[I] == '\\' && I + 1 < Literal.size() &&
        (Literal[I + 1] == '"' || Literal[I + 1] == '\\'))
      ++I;
    Text += Literal[I];
  }
  return Text;
}

// After each optional use the counter has one more value, and every name that
// is made unique with it would be copied for each. Past a few values, it gives
// a number that is just as unique, but the same in all configurations.
void Expander::expandCounter(Call &C, Pieces &Result) {
  constexpr size_t MostValues = 4;
  auto Values =
      CounterIsLoose ? std::nullopt : Counter.values(C.Name.When, MostValues);
  CounterIsLoose = !Values;
  for (auto [Value, When] :
       Values.value_or(Cases<int64_t>(CounterUses, C.Name.When)))
    Result
        .emplace_back(make(C, Words.intern(std::to_string(Value)),
                           TokenKind::Number, When))
        .Loose = CounterIsLoose;
  if (!CounterIsLoose)
    Counter = Counter + Integer(C.Name.When);
  ++CounterUses;
  diverge();
}

void Expander::expandBuiltin(Call &C, Pieces &Result) {
  using enum Macro::Builtin;
  const Macro &M = *C.Definition;
  Cond When = C.Name.When;
  auto Add = [&](llvm::StringRef Text, Cond Here) -> Piece & {
    return Result.emplace_back(make(
        C, Words.intern(Text),
        Text.ends_with("\"") ? TokenKind::String : TokenKind::Number, Here));
  };
  auto Ask = [&](const std::string &Question, Cond Here) {
    std::optional<std::string> Answer = Env.ask(Question);
    if (!Answer)
      error(C.Name, Here,
            "invalid use of builtin macro '" + Words[M.Name] + "'");
    Add(Answer.value_or("0"), Here).Loose = M.Special == Clock;
  };
  // In the output these would give the output's own place, or ask the compiler
  // that builds it.
  if (M.Special != Line && M.Special != File && M.Special != Clock &&
      M.Special != Constant && M.Special != FileName)
    diverge();

  switch (M.Special) {
  case None:
    break;
  case Value:
    Result.emplace_back(make(C, M.Name, TokenKind::Number, When)).FeatureValue =
        true;
    break;
  case Line:
    Add(std::to_string(C.Line), When);
    for (uint32_t Index : OpenUses) {
      MacroUse &Use = Out.Uses[Index];
      Use.Broken |= Use.Line && Use.Line != C.Line;
      Use.Line = C.Line;
    }
    break;
  case File:
    Add(Env.fileLiteral(Reader.fileName()), When);
    break;
  case FileName:
    Add(Env.fileLiteral(llvm::sys::path::filename(Reader.fileName())), When);
    break;
  case BaseFile:
    Add(Env.fileLiteral(Env.mainFile().Name), When);
    break;
  case IncludeLevel:
    Add(std::to_string(Reader.includeLevel()), When);
    break;
  case Macro::Builtin::Counter:
    expandCounter(C, Result);
    break;
  case Clock:
  case Constant:
    Ask(Words[M.Name].str(), When);
    break;
  case Query:
  case ExpandedQuery: {
    // The `noreturn` of __has_attribute(noreturn) is no macro that is tested.
    llvm::SaveAndRestore Operand(InConditional, false);
    for (const auto &[Text, Here] :
         spell(M.Special == Query ? C.Arguments[0] : expanded(C, 0), When))
      if (Macros.onGCCSide() && Env.gcc()->Operators.contains(Words[M.Name]))
        Add(std::to_string(Env.gcc()->answer(Words[M.Name], Text)), Here);
      else
        Ask((Words[M.Name] + "(" + Text + ")").str(), Here);
    break;
  }
  case HasInclude:
  case HasIncludeNext: {
    bool Spelled = !C.Arguments[0].empty() && !C.Arguments[0][0].isIdentifier();
    for (const auto &[Text, Here] :
         spell(Spelled ? C.Arguments[0] : expanded(C, 0), When))
      Add(Reader.hasHeader(Text, M.Special == HasIncludeNext) ? "1" : "0",
          Here);
    break;
  }
  case Pragma:
    for (const auto &[Text, Here] : spell(expanded(C, 0), When)) {
      if (Text.size() < 2 || Text.back() != '"')
        error(C.Name, Here, "_Pragma takes a parenthesized string literal");
      else
        Add(pragmaText(Text), Here).What = Piece::Pragma;
    }
    break;
  }
}

} // namespace reconfigure
