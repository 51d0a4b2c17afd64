//===- Labels.h - Labels in code that has copies ----------------*- C++ -*-===//
//
//     again: ... goto again;    =>    again: ...  again_1: ...
//                                     if (cfg_A) goto again; else goto again_1;
//
// A jump can come before its label, so a function with such copies is written
// again once they are known.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_LABELS_H
#define RECONFIGURE_LIB_REWRITE_RULES_LABELS_H

#include "Pass.h"

namespace reconfigure::rewriting {

/// The labels of one function.
class LabelTable {
public:
  /// A block, at whose end its `__label__`s go out of scope.
  class [[nodiscard]] Scope {
  public:
    explicit Scope(LabelTable &Table)
        : Table(Table), Outer(Table.Local.size()) {}
    Scope(const Scope &) = delete;
    ~Scope() { Table.Local.resize(Outer); }

  private:
    LabelTable &Table;
    const size_t Outer;
  };

  /// Runs \p Body until its jumps agree with the labels that it writes.
  Status settle(Pass &P, TokenId Function, llvm::function_ref<Status()> Body);

  void declareLocal(Pass &P, TokenId At);
  void emitDefinition(Pass &P, TokenId At, Cond When);
  Status emitUse(Pass &P, TokenId At, Cond When) const;

private:
  /// A label's name, and the number of the `__label__` that declares it, or 0.
  using Key = std::pair<Word, unsigned>;
  Key keyOf(Word Name) const;

  /// The labels of which the last attempt wrote several copies.
  std::map<Key, Cases<llvm::StringRef>> Copied;
  /// The copies that this attempt has written so far.
  std::map<Key, Tracked<Cases<llvm::StringRef>>> Written;
  std::vector<Key> Local;
  Tracked<unsigned> LocalCount;
};

/// Whether a jump can pass over the token, into the rest of its block.
bool canBeJumpedOver(const Stream &S, TokenId At, const Context &Ctx);

} // namespace reconfigure::rewriting

#endif
