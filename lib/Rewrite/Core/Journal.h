//===- Journal.h - State that a failed attempt takes back -------*- C++ -*-===//
//
// Rules write on speculation. Whatever such a rule changes, besides the text,
// is Tracked, and so cannot be changed without a note of how to undo it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_JOURNAL_H
#define RECONFIGURE_LIB_REWRITE_CORE_JOURNAL_H

#include "llvm/ADT/FunctionExtras.h"
#include <cassert>
#include <memory>
#include <utility>
#include <vector>

namespace reconfigure::rewriting {

class Journal {
public:
  /// Has \p Undo run if a Transaction that is open is rolled back.
  void onRollback(llvm::unique_function<void()> Undo) {
    if (Depth && !Suspended)
      Undos.push_back(std::move(Undo));
  }

  /// Makes an object that lasts until the outermost Transaction ends. One with
  /// Tracked members must, for an undo may come after its rule has returned.
  template <typename T, typename... Args> T &make(Args &&...Arguments) {
    assert(Depth && "no transaction would own it");
    auto New = std::make_shared<T>(std::forward<Args>(Arguments)...);
    Owned.push_back(New);
    return *New;
  }

  /// What changes while this lives is never undone.
  class Permanent {
  public:
    explicit Permanent(Journal &Log) : Log(Log) { ++Log.Suspended; }
    Permanent(const Permanent &) = delete;
    ~Permanent() { --Log.Suspended; }

  private:
    Journal &Log;
  };

private:
  friend class Transaction;
  std::vector<llvm::unique_function<void()>> Undos;
  std::vector<std::shared_ptr<void>> Owned;
  unsigned Depth = 0, Suspended = 0;
};

/// A value that a rollback restores.
template <typename T> class Tracked {
public:
  Tracked() = default;
  explicit Tracked(T Initial) : Value(std::move(Initial)) {}
  Tracked(Tracked &&) = default;
  Tracked &operator=(const Tracked &) = delete;

  const T &operator*() const { return Value; }
  const T *operator->() const { return &Value; }
  void set(Journal &Log, T New) {
    Log.onRollback(
        [this, Old = std::exchange(Value, std::move(New))]() mutable {
          Value = std::move(Old);
        });
  }

private:
  T Value{};
};

/// A list whose additions a rollback removes.
template <typename T> class TrackedList {
public:
  const std::vector<T> &operator*() const { return Items; }
  void push(Journal &Log, T New) {
    Items.push_back(std::move(New));
    Log.onRollback([this] { Items.pop_back(); });
  }

private:
  std::vector<T> Items;
};

} // namespace reconfigure::rewriting

#endif
