//===- Emitter.cpp - Where the rules write --------------------------------===//

#include "Core/Emitter.h"

namespace reconfigure::rewriting {

void Emitter::named(TokenId T, llvm::StringRef Name) {
  if (Name == S.spelling(T))
    token(T);
  else
    replace(T, Name);
}

void Emitter::prefixed(const llvm::Twine &Prefix, llvm::ArrayRef<Fragment> Text,
                       Fragment::Kind What) {
  const auto *Placed =
      llvm::find_if(Text, [](const Fragment &F) { return F.At != NoToken; });
  if (Placed != Text.end())
    write(What, Placed->At, Prefix);
  else if (What == Fragment::Before)
    text(Prefix);
  else
    text(" " + Prefix + " ");
  append(Text);
}

Code Emitter::take(Position From) {
  Code Taken = since(From).vec();
  Out.resize(size_t(From));
  return Taken;
}

/// One name, or one pair of brackets around everything, needs no more.
static bool isPrimary(const Stream &S, llvm::ArrayRef<Fragment> Text) {
  if (Text.size() < 2)
    return !Text.empty() && Text[0].isToken();
  int Open = 0;
  for (const Fragment &F : Text) {
    if (!F.isToken() || S.Tokens[F.At].Kind == TokenKind::Punctuation)
      Open += int(spelling(S, F).count('(')) - int(spelling(S, F).count(')'));
    if (Open <= 0)
      return &F == &Text.back() && spelling(S, Text[0]).starts_with("(");
  }
  return false;
}

void Emitter::parenthesize(Position From) {
  if (isPrimary(S, since(From)))
    return;
  prefix(From, "(");
  text(")");
}

Transaction::~Transaction() {
  Journal &Log = Out.Log;
  assert(Log.Depth == Depth && "transactions must nest");
  if (!Committed)
    rollBack();
  if (--Log.Depth)
    return;
  Log.Undos.clear();
  Log.Owned.clear();
}

void Transaction::rollBack() {
  Journal &Log = Out.Log;
  assert(Log.Depth == Depth && "an inner transaction is still open");
  assert(Start <= Out.position() && "text from before it was taken");
  Out.Out.resize(size_t(Start));
  for (; Log.Undos.size() > Undos; Log.Undos.pop_back())
    Log.Undos.back()();
}

} // namespace reconfigure::rewriting
