//===- Names.cpp - Names that the source does not use ---------------------===//

#include "Core/Names.h"

namespace reconfigure::rewriting {

SourceNames::SourceNames(const Stream &S)
    : Words(*S.Words), Used(Words.size()) {
  for (const Token &T : S.Tokens)
    Used.set(T.Text);
  for (const Macro &M : S.Macros)
    Used.set(M.Name);
}

llvm::StringRef NameAllocator::permanent(const llvm::Twine &Stem) {
  std::string Start = Stem.str(), Name;
  unsigned &Last = Counters[Start];
  do
    Name = Start + "_" + std::to_string(++Last);
  while (isTaken(Name));
  Generated.insert(Name);
  return Saver.save(Name);
}

llvm::StringRef NameAllocator::forCopy(llvm::StringRef Original,
                                       const llvm::Twine &Stem) {
  unsigned &Last = Counters[Stem.str()], Before = Last;
  llvm::StringRef Name = permanent(Stem);
  noteOriginal(Name, Original);
  Log.onRollback([this, &Last, Before, Name] {
    Last = Before;
    Generated.erase(Name);
  });
  return Name;
}

} // namespace reconfigure::rewriting
