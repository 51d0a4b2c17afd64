//===- FormulaParser.cpp - Reading a condition ----------------------------===//

#include "reconfigure/Logic/Formula.h"
#include "llvm/ADT/StringExtras.h"

namespace reconfigure {
namespace {

/// Bounds both the parser's recursion and the height of its result.
constexpr unsigned MaxDepth = 1000;

struct Operator {
  llvm::StringLiteral Spelling;
  Formula::Kind Kind;
  int Level;
};

// A spelling comes before its own prefixes.
constexpr Operator Operators[] = {
    {"||", Formula::Or, 0},        {"&&", Formula::And, 1},
    {"==", Formula::Equal, 2},     {"!=", Formula::NotEqual, 2},
    {"<=", Formula::LessEqual, 3}, {">=", Formula::GreaterEqual, 3},
    {"<", Formula::Less, 3},       {">", Formula::Greater, 3},
    {"+", Formula::Add, 4},        {"-", Formula::Subtract, 4},
    {"*", Formula::Multiply, 5}};
constexpr int Levels = 6;

class Parser {
public:
  explicit Parser(llvm::StringRef Text) : Text(Text), Rest(Text) {}

  llvm::Expected<Formula> run() {
    Term Result = binary(0);
    if (!(Rest = Rest.ltrim()).empty())
      fail("expected an operator");
    if (!Failure.empty())
      return llvm::createStringError(Failure);
    return Result.F;
  }

private:
  struct Term {
    Formula F;
    /// As written it is 0 or 1, though F may have been folded to a name.
    bool Logical = false;
    unsigned Height = 0;

    Formula value() const { return Logical ? Formula::truthValue(F) : F; }
  };

  Term fail(llvm::StringRef Cause) {
    if (Failure.empty())
      Failure = "column " + std::to_string(Text.size() - Rest.size() + 1) +
                ": " + Cause.str();
    Rest = Rest.drop_front(Rest.size());
    return {};
  }

  Term tooDeep() {
    return fail("nested more than " + std::to_string(MaxDepth) + " deep");
  }

  const Operator *take(int Level) {
    Rest = Rest.ltrim();
    for (const Operator &Op : Operators)
      if (Op.Level == Level && Rest.consume_front(Op.Spelling))
        return &Op;
    return nullptr;
  }

  Term binary(int Level) {
    if (Level == Levels)
      return operand();
    Term Left = binary(Level + 1);
    std::vector<Formula> Chain{Left.F};
    while (const Operator *Op = take(Level)) {
      Term Right = binary(Level + 1);
      Left.Height = std::max(Left.Height, Right.Height);
      if (Level <= 1) {
        Chain.push_back(Right.F);
        continue;
      }
      if (Left.Height >= MaxDepth)
        return tooDeep();
      Left = {Formula::make(Op->Kind, {Left.value(), Right.value()}), false,
              Left.Height + 1};
    }
    if (Chain.size() == 1)
      return Left;
    return {Formula::make(Level ? Formula::And : Formula::Or, std::move(Chain)),
            true, Left.Height + 1};
  }

  Term nested(char Opener) {
    Rest = Rest.drop_front();
    if (Opener == '(') {
      Term Inner = binary(0);
      Rest = Rest.ltrim();
      return Rest.consume_front(")") ? Inner : fail("expected ')'");
    }
    Term Inner = operand();
    if (Opener == '!')
      return {!Inner.F, true, Inner.Height + 1};
    return {Formula::make(Formula::Negate, {Inner.value()}), false,
            Inner.Height + 1};
  }

  Term operand() {
    Rest = Rest.ltrim();
    if (!Rest.empty() && llvm::StringRef("(!-").contains(Rest[0])) {
      if (Depth == MaxDepth)
        return tooDeep();
      ++Depth;
      Term Result = nested(Rest[0]);
      --Depth;
      return Result;
    }
    // Compilers allow a dollar sign and letters beyond ASCII in a macro's name.
    llvm::StringRef Word = Rest.take_while([](char C) {
      return llvm::isAlnum(C) || C == '_' || C == '$' || !llvm::isASCII(C);
    });
    if (Word.empty())
      return fail("expected a name, a number or '('");
    int64_t Value = 0;
    if (llvm::isDigit(Word[0]) &&
        (Word.getAsInteger(10, Value) || (Word.size() > 1 && Word[0] == '0')))
      return fail("expected a decimal integer of at most 63 bits");
    Rest = Rest.drop_front(Word.size());
    return {llvm::isDigit(Word[0]) ? Formula::number(Value)
                                   : Formula::name(Word)};
  }

  llvm::StringRef Text, Rest;
  std::string Failure;
  unsigned Depth = 0;
};

} // namespace

llvm::Expected<Formula> Formula::parse(llvm::StringRef Text) {
  return Parser(Text).run();
}

} // namespace reconfigure
