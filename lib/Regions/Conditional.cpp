//===- Conditional.cpp - From an #if expression to a condition ------------===//
//
// Where each alternative of an operand is itself a whole operand, their values
// merge into one Integer, so `#if HAS_A || HAS_B || ...` takes linear time.
// Otherwise the expression is read again for each side of the condition.
//
//===----------------------------------------------------------------------===//

#include "Expander.h"
#include "reconfigure/Regions/Operators.h"

namespace reconfigure {
namespace {

struct Value {
  Integer Bits;
  bool Unsigned = false;
};

/// One attempt to read the expression the same way in all of a condition.
class Evaluation {
public:
  Evaluation(llvm::ArrayRef<Piece> Tokens, Environment &Env,
             const Lexicon &Words, Logic &L)
      : Tokens(Tokens), Env(Env), Words(Words), L(L) {}

  Cond run(Cond Within) {
    When = Within;
    Value Result = binary(1, When);
    if (peek())
      fail("token is not a valid binary operator in a preprocessor "
           "subexpression");
    return Result.Bits.nonzero() & Within;
  }

  /// The expression reads differently inside and outside this condition.
  std::optional<Cond> Split;
  /// Syntax errors and divisions by zero.
  std::vector<std::pair<Cond, const char *>> Errors;

private:
  static constexpr unsigned MaxDepth = 1000;

  Value fail(const char *Message) {
    if (!Split && !Failed)
      Errors.emplace_back(When, Message);
    Failed = true;
    return {};
  }

  const Piece *first() {
    while (Next < Tokens.size() &&
           (Tokens[Next].What != Piece::Real || !Tokens[Next].When.meets(When)))
      ++Next;
    return Next < Tokens.size() && !Split && !Failed ? &Tokens[Next] : nullptr;
  }

  const Piece *peek() {
    const Piece *P = first();
    if (!P || When.implies(P->When))
      return P;
    Split = P->When;
    return nullptr;
  }

  bool take(Word W) { return peek() && Tokens[Next].Text == W && ++Next; }

  /// Reads an operand inside \p Part and outside it.
  Value alternatives(Cond Part, Cond Live) {
    Cond Whole = When;
    size_t Start = Next;
    When = Whole & Part;
    Value Inside = operand(Live & Part);
    size_t InsideEnd = std::exchange(Next, Start);
    When = Whole - Part;
    Value Outside = operand(Live - Part);
    When = InsideEnd < Next ? Whole & Part : Whole - Part;
    size_t End = std::max(InsideEnd, Next);
    Next = std::min(InsideEnd, Next);
    first();
    if (!Split && (Failed || Next < End || Inside.Unsigned != Outside.Unsigned))
      Split = Part;
    When = Whole;
    Next = End;
    return {Integer::select(Part.given(Whole), Inside.Bits, Outside.Bits),
            Inside.Unsigned};
  }

  Value operand(Cond Live) {
    if (Depth > MaxDepth)
      return fail("expression is nested too deeply");
    ++Depth;
    const Piece *P = first();
    Value Result = !P ? fail("expected value in expression")
                   : !When.implies(P->When)
                       ? alternatives(P->When, Live)
                       : uniformOperand(Tokens[Next++], Live);
    --Depth;
    return Result;
  }

  Value uniformOperand(const Piece &P, Cond Live) {
    if (P.FeatureValue)
      return {L.value(L.find(Words[P.Text]).value_or(0))};
    if (P.isIdentifier()) {
      if (const Piece *After = first();
          After && After->Text == word::LParen && peek())
        return fail("function-like macro is not defined");
      return {Integer(P.Text == word::True && Env.hasBoolKeywords())};
    }
    if (P.Kind == TokenKind::Number || P.Kind == TokenKind::Character) {
      auto Literal = Env.literal(Words[P.Text]);
      return Literal ? Value{Integer(Literal->Value), Literal->Unsigned}
                     : fail("invalid constant in preprocessor expression");
    }
    if (P.Text == word::LParen) {
      Value Inner = binary(1, Live);
      return take(word::RParen)
                 ? Inner
                 : fail("expected ')' in preprocessor expression");
    }
    if (P.Text != word::Plus && P.Text != word::Minus &&
        P.Text != word::Tilde && P.Text != word::Bang)
      return fail("invalid token at start of a preprocessor expression");
    Value V = operand(Live);
    if (P.Text == word::Bang)
      return {Integer(!V.Bits.nonzero())};
    return {P.Text == word::Plus    ? V.Bits
            : P.Text == word::Minus ? Integer(0) - V.Bits
                                    : ~V.Bits,
            V.Unsigned};
  }

  /// \p Live is where the value is used; only there is dividing by 0 an error.
  Value binary(unsigned Lowest, Cond Live) {
    Value Left = operand(Live);
    while (peek() && binaryPrecedence(Tokens[Next].Text) >= Lowest) {
      Word Operator = Tokens[Next++].Text;
      Cond True = Left.Bits.nonzero();
      if (Operator == word::Question) {
        Value Then = binary(1, Live & True);
        if (!take(word::Colon))
          return fail("expected ':' in preprocessor expression");
        Value Else = binary(2, Live - True);
        Left = {Integer::select(True, Then.Bits, Else.Bits),
                Then.Unsigned || Else.Unsigned};
        continue;
      }
      Cond RightLive = Operator == word::AmpAmp     ? Live & True
                       : Operator == word::PipePipe ? Live - True
                                                    : Live;
      Left = apply(Operator, Left,
                   binary(binaryPrecedence(Operator) + 1, RightLive), Live);
    }
    return Left;
  }

  Value apply(Word Operator, const Value &Left, const Value &Right, Cond Live) {
    bool Shifts = Operator == word::ShiftLeft || Operator == word::ShiftRight;
    bool Unsigned = Operator == word::Comma
                        ? Right.Unsigned
                        : Left.Unsigned || (Right.Unsigned && !Shifts);
    if (Operator == word::Slash || Operator == word::Percent)
      if (Cond Zero = Live - Right.Bits.nonzero(); !Zero.isNever() && !Failed)
        Errors.emplace_back(Zero,
                            "division by zero in preprocessor expression");
    Integer Result = applyBinary(Operator, Left.Bits, Right.Bits, !Unsigned);
    if (Operator == word::ShiftLeft)
      Result = Integer::select(Right.Bits.less(Integer(Integer::Width), false),
                               Result, Integer(0));
    return {Result, Unsigned && !givesTruth(Operator)};
  }

  llvm::ArrayRef<Piece> Tokens;
  Environment &Env;
  const Lexicon &Words;
  Logic &L;
  Cond When;
  size_t Next = 0;
  unsigned Depth = 0;
  bool Failed = false;
};

} // namespace

Cond evaluateConditional(llvm::ArrayRef<Piece> Tokens, const Piece &Directive,
                         Expander &Owner, Environment &Env,
                         const Lexicon &Words, Logic &L, unsigned MaxVariants) {
  Cond Result;
  llvm::SmallVector<Cond> Open{Directive.When};
  for (unsigned Done = 0; !Open.empty();) {
    Cond When = Open.pop_back_val();
    if (Done >= MaxVariants) {
      Owner.giveUp(Directive, When, "this conditional");
      continue;
    }
    Evaluation Attempt(Tokens, Env, Words, L);
    Cond True = Attempt.run(When);
    if (Attempt.Split && !L.exhausted()) {
      Open.append({When - *Attempt.Split, When & *Attempt.Split});
      continue;
    }
    ++Done;
    for (auto [Where, Message] : Attempt.Errors) {
      Owner.error(Directive, Where, Message);
      True -= Where;
    }
    Result |= True;
  }
  return Result;
}

} // namespace reconfigure
