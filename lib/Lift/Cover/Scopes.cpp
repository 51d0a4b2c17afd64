//===- Scopes.cpp - Declarations under conditions -------------------------===//

#include "Scopes.h"

namespace reconfigure {

void Scopes::reset() {
  for (auto &Each : Table)
    Each.second.clear();
  for (auto &Each : Tree.Fields)
    Each.second.clear();
}

void Scopes::replay(const Log &From) {
  for (const Write &W : From.Writes)
    apply(W, 0, NoToken);
}

void Scopes::close(std::vector<Unused> &Result) {
  assert(!Opened.empty() && "file scope is never closed");
  for (Key K : Opened.back()) {
    Entry Ended = Table[K].pop_back_val();
    Cond Unnamed;
    for (auto [What, When] : Ended.Facts)
      if (What->Is == Fact::Object &&
          !What->has(Fact::External | Fact::MayBeUnused | Fact::Cleanup |
                     Fact::Retained))
        Unnamed |= When - Ended.Named;
    if (Ended.At != NoToken && !Unnamed.isNever())
      Result.push_back({Ended.At, Unnamed});
  }
  Opened.pop_back();
}

Scopes::Binding Scopes::lookup(Key K) {
  if (Current)
    Current->Reads.push_back(K);
  Binding Result;
  auto It = Table.find(K);
  if (It == Table.end())
    return Result;
  for (const Entry &E : It->second) {
    Cond Hides =
        E.Depth || !Result.Facts.empty() ? E.Facts.domain() : Cond::never();
    if (Result.Facts.empty()) {
      Result.Facts = E.Facts;
      Result.Constant = E.Constant;
    } else {
      Result.Facts.remove(Hides);
      Result.Facts.add(E.Facts);
      Result.Constant.set(E.Constant, Hides);
    }
    Result.Local |= Hides;
  }
  return Result;
}

Cases<const Fact *> Scopes::declaredAt(Key K, unsigned Depth) {
  if (Current && !Depth)
    Current->Reads.push_back(K);
  if (auto It = Table.find(K); It != Table.end())
    for (const Entry &E : It->second)
      if (E.Depth == Depth)
        return E.Facts;
  return {};
}

void Scopes::apply(const Write &W, unsigned Depth, TokenId At) {
  if (W.Member) {
    Tree.Fields[W.Owner].push_back(*W.Member);
    return;
  }
  assert(Depth <= depth() && "the scope is open");
  auto &Entries = Table[W.Where];
  auto *It =
      llvm::find_if(Entries, [&](const Entry &E) { return E.Depth >= Depth; });
  if (It == Entries.end() || It->Depth != Depth) {
    Entries.insert(It, {Depth, W.Facts, W.Constant, At});
    if (Depth)
      Opened[Depth - 1].push_back(W.Where);
    return;
  }
  Cond When = W.Facts.domain();
  It->Facts.remove(When);
  It->Facts.add(W.Facts);
  It->Constant.set(W.Constant, When);
}

void Scopes::declare(Key K, unsigned Depth, const Cases<const Fact *> &Facts,
                     const Value &Constant, TokenId At) {
  if (Facts.empty())
    return;
  Write W{K, Facts, Constant};
  apply(W, Depth, At);
  if (!Depth && Current)
    Current->Writes.push_back(std::move(W));
}

void Scopes::markNamed(Word Name, Cond When) {
  for (Entry &E : llvm::reverse(Table[key(Ordinary, Name)])) {
    if (!E.Depth || When.isNever())
      break;
    E.Named |= When;
    When -= E.Facts.domain();
  }
}

void Scopes::addField(const Tag *Owner, Field Member) {
  Write W{key(Members, word::None, Owner), {}, {}, std::move(Member), Owner};
  apply(W, 0, NoToken);
  if (Current)
    Current->Writes.push_back(std::move(W));
}

llvm::ArrayRef<Field> Scopes::fields(const Tag *Owner) {
  if (Current)
    Current->Reads.push_back(key(Members, word::None, Owner));
  auto It = Tree.Fields.find(Owner);
  if (It == Tree.Fields.end())
    return {};
  return It->second;
}

void Scopes::exportGlobals() const {
  Tree.Globals.clear();
  for (Space In : {Linked, Ordinary})
    for (const auto &[K, Entries] : Table) {
      if (K >> 32 != In || Entries.empty())
        continue;
      Global &G = Tree.Globals[Word(K)];
      Cond When = Entries[0].Facts.domain();
      G.Facts.remove(When);
      G.Facts.add(Entries[0].Facts);
      G.Constant.set(Entries[0].Constant, When);
    }
}

} // namespace reconfigure
