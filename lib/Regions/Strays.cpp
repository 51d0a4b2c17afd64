//===- Strays.cpp - Tokens that are errors wherever they are read ---------===//
//
//     #pragma GCC poison gets
//     #ifdef OLD
//     gets(line);                 an error when OLD
//     #endif
//
// So is a character that no token may hold, such as a curly quote.
//
//===----------------------------------------------------------------------===//

#include "Reader.h"

namespace reconfigure {

void Reader::checkCharacters(const Piece &P) {
  if (llvm::StringRef Error = Env.lexicalError(Words[P.Text]); !Error.empty())
    Expand.error(P, P.When, Error);
}

void Reader::poison(llvm::ArrayRef<Piece> Names) {
  for (const Piece &Name : Names)
    Poisoned[Name.Text] |= Name.When;
}

void Reader::checkPoison(const Piece &P) {
  if (Cond When = P.When & Poisoned.lookup(P.Text); !When.isNever())
    Expand.error(P, When, "attempt to use a poisoned identifier");
}

void Reader::checkPoison(const Directive &D, Piece Hash) {
  const SourceFile &File = *In->File->Source;
  Word Kind = File.name(D);
  Pieces Line = operands(D, Hash);
  // Clang takes these for text, rather than for names.
  if (Line.empty() || Kind == word::Error || Kind == word::Warning ||
      Words[Line[0].Text] == "<" ||
      (Kind == word::Pragma && Line.size() > 1 &&
       Words[Line[1].Text] == "poison"))
    return;
  // An #elif is read after a branch that was taken, and if none was.
  if (Kind >= word::Elif && Kind < word::Endif && !In->Open.empty())
    Hash.When |= In->Open.back().Untaken;
  for (Piece &P : Line) {
    P.When = Hash.When;
    checkPoison(P);
  }
}

} // namespace reconfigure
