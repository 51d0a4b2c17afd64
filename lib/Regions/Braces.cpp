//===- Braces.cpp - Conditionals that start by closing a block ------------===//
//
// People write an optional link of an else-if chain as on the left. Each block
// could then end at any later brace. Giving each of the two braces the other's
// condition leaves every variant's tokens as they were, and every block whole.
//
//     if (a) { x();                      if (a) { x(); }
//     #ifdef B                           #ifdef B
//     } else if (b) { y();        as     else if (b) { y(); }
//     #endif                             #endif
//     }
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

namespace reconfigure {

void closeBlocksEarly(std::vector<Token> &Tokens) {
  for (size_t I = Tokens.size(); I-- > 2;) {
    Token &Early = Tokens[I - 1];
    if (Early.Text != word::RBrace || Tokens[I].Text != word::Else ||
        Early.InBody || Tokens[I - 2].When == Early.When)
      continue;
    size_t Next = I;
    int Open = 0;
    for (; Next < Tokens.size() && Tokens[Next].When.implies(Early.When);
         ++Next)
      if (Tokens[Next].When == Early.When)
        Open += (Tokens[Next].Text == word::LBrace) -
                (Tokens[Next].Text == word::RBrace);
    if (Open == 1 && Next < Tokens.size() &&
        Tokens[Next].Text == word::RBrace && !Tokens[Next].InBody &&
        Early.When.implies(Tokens[Next].When))
      std::swap(Early.When, Tokens[Next].When);
  }
}

} // namespace reconfigure
