//===- Scopes.cpp - The names that blocks declare -------------------------===//

#include "Copies/Scopes.h"

namespace reconfigure::rewriting {

LocalScopes::Scope::Scope(LocalScopes &All, Cond When)
    : All(All), OuterWhen(std::exchange(All.Current, When)),
      OuterCount(All.Bound.size()) {
  ++All.Depth;
}

LocalScopes::Scope::~Scope() {
  assert(All.Bound.size() >= OuterCount && "an outer name was unbound");
  while (All.Bound.size() > OuterCount)
    All.unbindLast();
  All.Current = OuterWhen;
  --All.Depth;
}

llvm::ArrayRef<LocalScopes::Binding> LocalScopes::bindings(Word Name) const {
  if (auto It = Bindings.find(Name); It != Bindings.end())
    return It->second;
  return {};
}

Copy &LocalScopes::create(TokenId At, const Fact *What, Cond When,
                          llvm::StringRef Name) {
  Word Original = S.Tokens[At].Text;
  if (Name.empty()) {
    Name = S.spelling(At);
    bool Hides = isBound(Original) || Tree.Globals.count(Original);
    bool Twice = llvm::any_of(bindings(Original), [&](const Binding &B) {
      return B.Depth == Depth && B.To->spelling() == Name;
    });
    if (Twice || (Hides && !Configs.covers(When, Current)))
      Name = Names.forCopy(Name);
  }
  return Copies.emplace_back(Copy{.Original = Original,
                                  .When = When,
                                  .What = What,
                                  .Name = Name,
                                  .Declared = Tracked(true)});
}

void LocalScopes::bind(Copy &C, Cond When) {
  assert(!atFileScope() && "a local needs a scope");
  Bindings[C.Original].push_back({&C, When, Depth});
  Bound.push_back(C.Original);
  // Its scope may have ended by then.
  Log.onRollback([this, Count = Bound.size()] {
    if (Bound.size() == Count)
      unbindLast();
  });
}

void LocalScopes::unbindLast() {
  Bindings[Bound.back()].pop_back();
  Bound.pop_back();
}

Cases<Copy *> LocalScopes::lookup(Word Name, Cond When) const {
  Cases<Copy *> Found;
  for (const Binding &Each : llvm::reverse(bindings(Name))) {
    Found.add(Each.To, Each.When & When);
    if ((When -= Each.When).isNever())
      break;
  }
  return Found;
}

} // namespace reconfigure::rewriting
