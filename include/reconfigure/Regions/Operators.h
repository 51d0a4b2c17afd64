//===- Operators.h - C's binary operators -----------------------*- C++ -*-===//
//
// The same in #if and in constant expressions, but for the width.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REGIONS_OPERATORS_H
#define RECONFIGURE_REGIONS_OPERATORS_H

#include "reconfigure/Logic/Integer.h"
#include "reconfigure/Regions/Lexicon.h"

namespace reconfigure {

/// From 1 for the comma, and 2 for `?`, up. 0 for assignments and other words.
unsigned binaryPrecedence(Word Operator);
/// Whether its result is an int that is 0 or 1.
bool givesTruth(Word Operator);
/// In 64 bits.
Integer applyBinary(Word Operator, const Integer &A, const Integer &B,
                    bool Signed);

} // namespace reconfigure

#endif
