//===- Operators.cpp - C's binary operators -------------------------------===//

#include "reconfigure/Regions/Operators.h"

namespace reconfigure {

unsigned binaryPrecedence(Word Operator) {
  switch (Operator) {
  case word::Star:
  case word::Slash:
  case word::Percent:
    return 12;
  case word::Plus:
  case word::Minus:
    return 11;
  case word::ShiftLeft:
  case word::ShiftRight:
    return 10;
  case word::Less:
  case word::Greater:
  case word::LessEqual:
  case word::GreaterEqual:
    return 9;
  case word::Equal:
  case word::NotEqual:
    return 8;
  case word::Amp:
    return 7;
  case word::Caret:
    return 6;
  case word::Pipe:
    return 5;
  case word::AmpAmp:
    return 4;
  case word::PipePipe:
    return 3;
  case word::Question:
    return 2;
  case word::Comma:
    return 1;
  default:
    return 0;
  }
}

bool givesTruth(Word Operator) {
  return Operator == word::AmpAmp || Operator == word::PipePipe ||
         (Operator >= word::Less && Operator <= word::NotEqual);
}

Integer applyBinary(Word Operator, const Integer &A, const Integer &B,
                    bool Signed) {
  switch (Operator) {
  case word::Slash:
    return A.divide(B, Signed).first;
  case word::Percent:
    return A.divide(B, Signed).second;
  case word::Star:
    return A * B;
  case word::Plus:
    return A + B;
  case word::Minus:
    return A - B;
  case word::ShiftLeft:
    return A.shiftLeft(B);
  case word::ShiftRight:
    return A.shiftRight(B, Signed);
  case word::Less:
    return Integer(A.less(B, Signed));
  case word::Greater:
    return Integer(B.less(A, Signed));
  case word::LessEqual:
    return Integer(!B.less(A, Signed));
  case word::GreaterEqual:
    return Integer(!A.less(B, Signed));
  case word::Equal:
    return Integer(A.equals(B));
  case word::NotEqual:
    return Integer(!A.equals(B));
  case word::Amp:
    return A & B;
  case word::Caret:
    return A ^ B;
  case word::Pipe:
    return A | B;
  case word::AmpAmp:
    return Integer(A.nonzero() & B.nonzero());
  case word::PipePipe:
    return Integer(A.nonzero() | B.nonzero());
  default:
    return B;
  }
}

} // namespace reconfigure
