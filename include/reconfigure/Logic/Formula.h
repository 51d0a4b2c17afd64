//===- Formula.h - Conditions as users write and read them ------*- C++ -*-===//
//
// A Formula is a C expression over feature values. It is immutable and names
// features by their spelling, so it can cross threads, units and files. Inside
// one unit, conditions are kept in normal form instead: see Cond.h.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_FORMULA_H
#define RECONFIGURE_LOGIC_FORMULA_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include <cstdint>
#include <map>
#include <memory>
#include <set>
#include <string>
#include <vector>

namespace reconfigure {

/// A value for each feature. A Boolean is 0 or 1.
using Configuration = std::map<std::string, int64_t, std::less<>>;

class Formula {
public:
  enum Kind : uint8_t {
    Number,
    Name,
    Not,
    Negate,
    And,
    Or,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Add,
    Subtract,
    Multiply
  };

  /// The condition that always holds.
  Formula() : Formula(truth(true)) {}

  static Formula truth(bool Value);
  static Formula number(int64_t Value);
  static Formula name(llvm::StringRef Feature);
  /// Builds any operator, folding constants. And and Or take any number of
  /// operands. They and Not keep only the truth: `1 && LEVEL` gives `LEVEL`.
  static Formula make(Kind K, std::vector<Formula> Operands);
  /// \p F as 0 or 1, for use as a number.
  static Formula truthValue(const Formula &F);
  /// The error names the column and the cause.
  static llvm::Expected<Formula> parse(llvm::StringRef Text);

  Kind kind() const;
  int64_t value() const;
  llvm::StringRef name() const;
  llvm::ArrayRef<Formula> operands() const;
  /// The same for copies of one formula; a key for caches.
  const void *identity() const { return Root.get(); }

  bool isTrue() const { return kind() == Number && value() != 0; }
  bool isFalse() const { return kind() == Number && value() == 0; }

  /// A feature that \p Config lacks counts as 0.
  int64_t evaluate(const Configuration &Config) const;
  bool holds(const Configuration &Config) const { return evaluate(Config); }
  std::set<std::string> names() const;
  /// Replaces each feature by what \p Replace gives for it.
  Formula
  substitute(llvm::function_ref<Formula(llvm::StringRef)> Replace) const;

  /// Valid C, with \p Prefix before each feature's name.
  std::string str(llvm::StringRef Prefix = "") const;
  /// How many names and numbers str() prints.
  uint64_t size() const;
  /// Shared parts are printed each time, so str() can be exponentially long.
  /// These have at most \p Size names and numbers, and hold in more or in fewer
  /// configurations if they must.
  static constexpr uint64_t Printable = 100'000;
  Formula widened(uint64_t Size = Printable) const;
  Formula narrowed(uint64_t Size = Printable) const;

  friend Formula operator!(const Formula &F) { return make(Not, {F}); }
  friend Formula operator&&(const Formula &A, const Formula &B) {
    return make(And, {A, B});
  }
  friend Formula operator||(const Formula &A, const Formula &B) {
    return make(Or, {A, B});
  }

private:
  struct Node;
  explicit Formula(std::shared_ptr<const Node> Root) : Root(std::move(Root)) {}
  std::shared_ptr<const Node> Root;
};

} // namespace reconfigure

#endif
