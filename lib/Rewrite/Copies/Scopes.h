//===- Scopes.h - The names that blocks declare -----------------*- C++ -*-===//
//
// A local declaration holds only in its own configurations. In the others, its
// name goes on meaning what it did.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_SCOPES_H
#define RECONFIGURE_LIB_REWRITE_COPIES_SCOPES_H

#include "Copies/Copy.h"
#include "Core/Domain.h"
#include "Core/Names.h"

namespace reconfigure::rewriting {

class LocalScopes {
public:
  /// A scope, for as long as this lives.
  class [[nodiscard]] Scope {
  public:
    /// Its text is written for the configurations \p When.
    Scope(LocalScopes &All, Cond When);
    Scope(const Scope &) = delete;
    ~Scope();

  private:
    LocalScopes &All;
    const Cond OuterWhen;
    const size_t OuterCount;
  };

  LocalScopes(const Stream &S, const ChoiceTree &Tree, Domain &Configs,
              NameAllocator &Names, Journal &Log)
      : S(S), Tree(Tree), Configs(Configs), Names(Names), Log(Log) {}

  bool atFileScope() const { return !Depth; }
  /// The configurations in which the innermost scope's text runs.
  Cond when() const { return Current; }

  /// A copy of the local that \p At declares, not yet in scope. Unless \p Name
  /// is given, it is renamed if it would clash with a name or wrongly hide one.
  Copy &create(TokenId At, const Fact *What, Cond When,
               llvm::StringRef Name = "");
  /// Makes its original name mean \p C in \p When, until the scope ends.
  void bind(Copy &C, Cond When);
  bool isBound(Word Name) const { return !bindings(Name).empty(); }
  /// What \p Name means in the parts of \p When where it is a local.
  Cases<Copy *> lookup(Word Name, Cond When) const;

private:
  struct Binding {
    Copy *To;
    Cond When;
    unsigned Depth;
  };
  llvm::ArrayRef<Binding> bindings(Word Name) const;
  void unbindLast();

  const Stream &S;
  const ChoiceTree &Tree;
  Domain &Configs;
  NameAllocator &Names;
  Journal &Log;
  std::deque<Copy> Copies;
  /// For each name, innermost last; and the names in the order of binding.
  llvm::DenseMap<Word, llvm::SmallVector<Binding, 1>> Bindings;
  std::vector<Word> Bound;
  unsigned Depth = 0;
  Cond Current = Cond::always();
};

} // namespace reconfigure::rewriting

#endif
