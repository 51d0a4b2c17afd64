//===- Values.cpp - Evaluating a Kconfig tree -----------------------------===//

#include "Kconfig/Values.h"

using namespace llvm;

namespace reconfigure::kconfig {

static constexpr StringLiteral LevelNames[] = {"n", "m", "y"};

static Level levelOf(StringRef Text) {
  return Text == "y" ? Yes : Text == "m" ? Module : No;
}

static std::optional<int64_t> parseNumber(StringRef Text, Type Kind) {
  if (Kind == Type::Bool || Kind == Type::Tristate)
    return levelOf(Text);
  bool Negative = Text.consume_front("-");
  if (Kind == Type::Hex)
    Text.consume_front_insensitive("0x");
  uint64_t Magnitude;
  if (Text.getAsInteger(Kind == Type::Hex   ? 16
                        : Kind == Type::Int ? 10
                                            : 0,
                        Magnitude))
    return std::nullopt;
  return int64_t(Negative ? -Magnitude : Magnitude);
}

int64_t numberOf(StringRef Text, Type Kind) {
  return parseNumber(Text, Kind).value_or(0);
}

StringRef unsetText(Type Kind) {
  return Kind == Type::Int ? "0" : Kind == Type::Hex ? "0x0" : "";
}

bool compare(Expr::Operator Op, StringRef Left, Type LeftKind, StringRef Right,
             Type RightKind) {
  auto A = parseNumber(Left, LeftKind), B = parseNumber(Right, RightKind);
  std::strong_ordering Order =
      !A || !B || (LeftKind == Type::String && RightKind == Type::String)
          ? Left.compare(Right) <=> 0
      : LeftKind == Type::Hex || RightKind == Type::Hex
          ? uint64_t(*A) <=> uint64_t(*B)
          : *A <=> *B;
  return Op == Expr::Equal       ? Order == 0
         : Op == Expr::NotEqual  ? Order != 0
         : Op == Expr::Less      ? Order < 0
         : Op == Expr::LessEqual ? Order <= 0
         : Op == Expr::Greater   ? Order > 0
                                 : Order >= 0;
}

static std::optional<std::string> readWish(StringRef Text, Type Kind) {
  if (Kind == Type::String) {
    if (!Text.consume_front("\""))
      return std::nullopt;
    std::string Plain;
    for (; !Text.empty() && Text[0] != '"'; Text = Text.drop_front()) {
      if (Text.size() > 1)
        Text.consume_front("\\");
      Plain += Text[0];
    }
    return Plain;
  }
  if (Kind == Type::Int || Kind == Type::Hex)
    return parseNumber(Text, Kind) ? std::optional(Text.str()) : std::nullopt;
  Text = Text.take_front();
  if (Text == "n" || Text == "y" || (Text == "m" && Kind == Type::Tristate))
    return Text.str();
  return std::nullopt;
}

Values::Values(const Rules &Tree, StringRef DotConfig)
    : Tree(Tree), Wishes(Tree.Symbols.size()), Known(Tree.Symbols.size()) {
  auto Settings = parseDotConfig(DotConfig);
  for (auto [S, Wish] : zip(Tree.Symbols, Wishes))
    if (auto It = Settings.find(Tree.Prefix + S.Name);
        It != Settings.end() && !S.Origin.empty() && !S.IsChoice)
      Wish = readWish(It->second, S.Kind);
  for (Level Constant : {No, Module, Yes})
    Known[Constant] = {Constant, LevelNames[Constant].str()};
}

const Values::Value &Values::operator[](SymbolId Id) {
  std::optional<Value> &Slot = Known[Id];
  if (Slot)
    return *Slot;
  const Symbol &S = Tree.Symbols[Id];
  // A symbol that is reached again from its own rules has no value yet.
  Value &Result = Slot.emplace(Value{No, S.Name});
  if (S.IsChoice)
    Result.Switch = modeOf(S);
  else if (S.Kind != Type::Unknown)
    Result = S.isSwitch() ? switchValue(Id) : textValue(Id);
  if (S.isSwitch())
    Result.Text = LevelNames[Result.Switch];
  return Result;
}

Level Values::level(ExprId Id) {
  const auto &[Op, Operands] = Tree.Exprs[Id];
  if (Op == Expr::Ref)
    return (*this)[Operands[0]].Switch;
  if (Op == Expr::Not)
    return Level(Yes - level(Operands[0]));
  if (Op > Expr::Or)
    return compare(Op, (*this)[Operands[0]].Text,
                   Tree.Symbols[Operands[0]].Kind, (*this)[Operands[1]].Text,
                   Tree.Symbols[Operands[1]].Kind)
               ? Yes
               : No;
  Level Result = Op == Expr::And ? Yes : No;
  for (ExprId Operand : Operands) {
    Result = Op == Expr::And ? std::min(Result, level(Operand))
                             : std::max(Result, level(Operand));
    if (Result == (Op == Expr::And ? No : Yes))
      break;
  }
  return Result;
}

/// m is y for a bool, and for any option while modules are off.
Level Values::promote(const Symbol &S, Level Given) {
  return Given == Module &&
                 (S.Kind != Type::Tristate || !(*this)[Tree.Modules].Switch)
             ? Yes
             : Given;
}

Level Values::visibility(const Symbol &S) {
  Level Prompted = level(S.Prompted);
  if (S.Choice) {
    bool Single = (*this)[S.Choice].Switch == Yes;
    if (S.Kind == Type::Tristate ? Single && Prompted == Module : !Single)
      return No;
  }
  return promote(S, Prompted);
}

/// y if one member is chosen, and m if any number can be modules.
Level Values::modeOf(const Symbol &Choice) {
  Level Mode = Choice.IsOptionalChoice ? No : Module;
  for (SymbolId Member : Choice.Members)
    Mode = std::max(Mode, levelOf(Wishes[Member].value_or("")));
  return promote(Choice, std::min(Mode, visibility(Choice)));
}

SymbolId Values::selection(const Symbol &Choice) {
  auto Visible = [&](SymbolId Id) { return visibility(Tree.Symbols[Id]); };
  for (SymbolId Member : reverse(Choice.Members))
    if (Wishes[Member] == "y" && Visible(Member))
      return Member;
  for (auto [Default, When] : Choice.Defaults)
    if (SymbolId Member = Tree.Exprs[Default].Operands[0];
        level(When) && Visible(Member))
      return Member;
  auto First = find_if(Choice.Members, Visible);
  return First == Choice.Members.end() ? 0 : *First;
}

Values::Value Values::switchValue(SymbolId Id) {
  const Symbol &S = Tree.Symbols[Id];
  Level Visible = visibility(S), Result = No;
  if (S.Choice && Visible == Yes)
    return {selection(Tree.Symbols[S.Choice]) == Id ? Yes : No, "", true};
  if (Visible && Wishes[Id]) {
    Result = std::min(levelOf(Wishes[Id].value_or("")), Visible);
  } else if (!S.Choice) {
    for (auto [Default, When] : S.Defaults)
      if (Level Applies = level(When)) {
        Result = std::min(level(Default), Applies);
        break;
      }
    if (Level Implied = promote(S, level(S.Implied)))
      Result = std::min(std::max(Result, Implied),
                        promote(S, level(S.Dependencies)));
  }
  if (!S.Choice)
    Result = std::max(Result, level(S.Selected));
  return {promote(S, Result), "", Visible || Result};
}

Values::Value Values::textValue(SymbolId Id) {
  const Symbol &S = Tree.Symbols[Id];
  auto Range = find_if(S.Ranges, [&](auto &R) { return level(R.When); });
  auto Clamp = [&](const std::string &Text) {
    if (Range == S.Ranges.end())
      return Text;
    auto Bound = [&](SymbolId Of) {
      const Symbol &B = Tree.Symbols[Of];
      return numberOf((*this)[Of].Text, B.isNumber() ? B.Kind : S.Kind);
    };
    int64_t Own = numberOf(Text, S.Kind);
    return Own < Bound(Range->Low)    ? (*this)[Range->Low].Text
           : Own > Bound(Range->High) ? (*this)[Range->High].Text
                                      : Text;
  };
  bool Visible = visibility(S);
  if (const auto &Wish = Wishes[Id]; Visible && Wish && Clamp(*Wish) == *Wish)
    return {No, *Wish, true};
  for (auto [Default, When] : S.Defaults)
    if (level(When))
      return {No, Clamp((*this)[Tree.Exprs[Default].Operands[0]].Text), true};
  return {No, Clamp(unsetText(S.Kind).str()), Visible};
}

} // namespace reconfigure::kconfig
