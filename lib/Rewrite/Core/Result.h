//===- Result.h - How a rule says that it cannot go on ----------*- C++ -*-===//
//
// A rule writes a node for all the configurations of its context at once. When
// it cannot, it returns a Failure, and so does each caller up to one that can
// hold a choice:
//
//     const Node *Only = TRY(P.Configs.pick(Operand.Nodes, Ctx.When));
//
// A Result cannot be dropped unnoticed, and gives no value unless it is ok().
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_RESULT_H
#define RECONFIGURE_LIB_REWRITE_CORE_RESULT_H

#include "reconfigure/Regions/Stream.h"
#include "llvm/ADT/Twine.h"
#include <cassert>
#include <memory>

namespace reconfigure::rewriting {

class [[nodiscard]] Failure {
public:
  /// The rule may succeed on each side of \p By.
  static Failure split(Cond By) { return Failure({By, NoToken, ""}); }
  /// No split would help. \p Why completes "not lifted when ...: ".
  static Failure unsupported(TokenId At, const llvm::Twine &Why) {
    return Failure({std::nullopt, At, Why.str()});
  }

  bool isSplit() const { return Cause->By.has_value(); }
  Cond condition() const {
    assert(isSplit() && "only a split has a condition");
    return Cause->By.value_or(Cond::never());
  }
  TokenId place() const {
    assert(!isSplit() && "a split has no place");
    return Cause->At;
  }
  llvm::StringRef reason() const {
    assert(!isSplit() && "a split has no reason");
    return Cause->Why;
  }

private:
  friend class Status;
  struct Details {
    std::optional<Cond> By;
    TokenId At;
    std::string Why;
  };
  Failure() = default;
  explicit Failure(Details D)
      : Cause(std::make_unique<Details>(std::move(D))) {}

  std::unique_ptr<Details> Cause;
};

/// Success, or a Failure. What a rule wrote before it failed is undone by
/// whoever handles the failure.
class [[nodiscard]] Status {
public:
  static Status success() { return Status(Failure()); }
  Status(Failure F) : Failed(std::move(F)) {}

  bool ok() const { return !Failed.Cause; }
  bool needsSplit() const { return !ok() && Failed.isSplit(); }
  const Failure &failure() const {
    assert(!ok() && "it did not fail");
    return Failed;
  }
  Failure takeFailure() {
    assert(!ok() && "it did not fail");
    return std::move(Failed);
  }
  void takeValue() const { assert(ok() && "a failure was not handled"); }
  /// Keeps the first failure, for a rule that has to go on after one.
  void update(Status Later) {
    if (ok())
      *this = std::move(Later);
  }

private:
  Failure Failed;
};

inline Status success() { return Status::success(); }

/// A value, or a Failure.
template <typename T> class [[nodiscard]] Result {
public:
  Result(T Value) : Value(std::move(Value)) {}
  Result(Failure F) : State(std::move(F)) {}

  bool ok() const { return State.ok(); }
  Failure takeFailure() { return State.takeFailure(); }
  T takeValue() {
    State.takeValue();
    return std::move(Value);
  }
  /// For a rule that has another way to go.
  T valueOr(T Otherwise) && {
    return ok() ? std::move(Value) : std::move(Otherwise);
  }

private:
  Status State = success();
  T Value{};
};

/// The value of a Status or Result. Returns its failure from the function.
#define TRY(...)                                                               \
  __extension__({                                                              \
    auto Tried = (__VA_ARGS__);                                                \
    if (!Tried.ok())                                                           \
      return Tried.takeFailure();                                              \
    Tried.takeValue();                                                         \
  })

} // namespace reconfigure::rewriting

#endif
