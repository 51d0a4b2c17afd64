//===- Cond.h - Conditions in normal form -----------------------*- C++ -*-===//
//
// Every token, macro and node of a unit carries a condition, and nearly every
// question about them is whether two are equal or overlap. So a Cond is a
// reduced ordered binary decision diagram (BDD) with complement edges: equal
// conditions are equal pointers. A Logic is the BDD manager. The feature model
// is too large for that form; Space.h asks a SAT solver about it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LOGIC_COND_H
#define RECONFIGURE_LOGIC_COND_H

#include "reconfigure/Logic/FeatureModel.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Allocator.h"
#include <optional>

namespace reconfigure {

class Integer;
class Logic;

/// A configuration of one unit: a value for each of Logic::features().
using Point = std::vector<int64_t>;

/// A set of configurations. It lives as long as the Logic that made it.
class Cond {
public:
  /// The empty set.
  constexpr Cond() = default;
  static constexpr Cond always() { return Cond(1); }
  static constexpr Cond never() { return Cond(0); }
  static constexpr Cond of(bool Value) { return Cond(Value); }

  bool isAlways() const { return Bits == 1; }
  bool isNever() const { return Bits == 0; }
  bool isConstant() const { return Bits <= 1; }
  uintptr_t key() const { return Bits; }
  friend bool operator==(Cond, Cond) = default;

  Cond operator!() const { return Cond(Bits ^ 1); }
  friend Cond operator&(Cond A, Cond B) {
    if (A == B || B.isAlways() || A.isNever())
      return A;
    return A.isAlways() || B.isNever() ? B : conjoin(A, B);
  }
  friend Cond operator|(Cond A, Cond B) { return !((!A) & (!B)); }
  friend Cond operator-(Cond A, Cond B) { return A & !B; }
  friend Cond operator^(Cond A, Cond B) { return (A - B) | (B - A); }
  Cond &operator&=(Cond B) { return *this = *this & B; }
  Cond &operator|=(Cond B) { return *this = *this | B; }
  Cond &operator-=(Cond B) { return *this = *this - B; }

  /// These ignore the feature model.
  bool implies(Cond B) const { return (*this - B).isNever(); }
  bool meets(Cond B) const { return !(*this & B).isNever(); }

  bool holds(const Point &At) const;
  /// Asks \p Value only about the features that decide.
  bool holdsFor(llvm::function_ref<int64_t(unsigned)> Value) const;
  /// A condition, usually smaller, that agrees with this one within \p Care.
  /// This is the BDD operator `restrict`.
  Cond given(Cond Care) const;
  /// The nodes of its BDD.
  size_t size() const;

private:
  friend class Logic;
  struct Node;
  constexpr explicit Cond(uintptr_t Bits) : Bits(Bits) {}
  static Cond conjoin(Cond A, Cond B);
  const Node *node() const;
  unsigned variable() const;
  /// This condition with \p Variable, which is at or above its top, set.
  Cond branch(unsigned Variable, bool Value) const;

  /// A node's address, with the lowest bit set for its negation.
  uintptr_t Bits = 0;
};

/// The features of one unit, and the conditions over them.
class Logic {
public:
  /// The default is under 1 GB, with the tables that find the nodes.
  explicit Logic(size_t MaxNodes = 12'000'000);
  Logic(const Logic &) = delete;
  Logic &operator=(const Logic &) = delete;
  ~Logic();

  /// The index of \p F, which is added if it is new.
  unsigned add(const Feature &F);
  std::optional<unsigned> find(llvm::StringRef Name) const;
  llvm::ArrayRef<Feature> features() const { return Features; }

  /// When a Boolean feature is on.
  Cond on(unsigned Feature);
  Integer value(unsigned Feature);
  /// Adds the features that \p F names.
  Cond fromFormula(const Formula &F, const FeatureModel &Model);

  /// Short, for people and for the output.
  Formula toFormula(Cond C);
  /// As large as the BDD and quick to make, for the solver.
  Formula toDiagram(Cond C);
  Configuration toConfiguration(const Point &At) const;

  /// The values of one feature that leave the same condition on later ones.
  struct Branch {
    llvm::SmallVector<std::pair<int64_t, int64_t>, 1> Ranges;
    Cond Rest;
  };
  /// The first feature that \p C, no constant, depends on; and its branches.
  unsigned topFeature(Cond C) const;
  llvm::SmallVector<Branch, 2> branches(Cond C) const;
  /// The cofactor of \p C: \p C with some features set.
  Cond assign(Cond C, llvm::ArrayRef<std::optional<int64_t>> Values);
  /// The features that some of \p Conds depend on, in order.
  std::vector<unsigned> support(llvm::ArrayRef<Cond> Conds) const;

  /// Orders disjoint conditions as every other Logic would, in whatever order
  /// it has the features.
  void sort(llvm::MutableArrayRef<Cond> Conds);

  /// The limit on nodes was reached. Every result since then is meaningless.
  bool exhausted() const { return Exhausted; }
  /// For a limit of the solver, which has the same consequence.
  void exhaust() { Exhausted = true; }
  size_t nodes() const { return Count; }

private:
  friend class Cond;
  class Printer;
  struct Variable {
    unsigned Feature, Bit;
  };
  struct Cached {
    Cond A, B, Result;
  };

  Cond make(unsigned Variable, Cond Low, Cond High);
  Cond conjoin(Cond A, Cond B);
  Cond restrict(Cond C, Cond Care);
  void grow();
  bool bit(unsigned Variable, int64_t Value) const;

  std::vector<Feature> Features;
  llvm::StringMap<unsigned> Index;
  /// A feature's value less its lowest takes adjacent variables, highest bit
  /// first. Codes past its range stand for its highest value.
  std::vector<Variable> Variables;
  std::vector<unsigned> FirstVariable;

  llvm::BumpPtrAllocator Arena;
  /// The unique table, and the computed tables.
  std::vector<Cond::Node *> Buckets;
  std::vector<Cached> Conjunctions, Restrictions;
  size_t Count = 0, MaxNodes;
  bool Exhausted = false;
  llvm::DenseMap<uintptr_t, Formula> Formulas, Diagrams;
};

/// Values, each with the configurations that have it. The conditions are
/// disjoint, and none is empty.
template <typename T> class Cases {
public:
  struct Case {
    T Value;
    Cond When;
  };

  Cases() = default;
  Cases(T Value, Cond When) { add(std::move(Value), When); }

  void add(T Value, Cond When) {
    if (When.isNever())
      return;
    for (Case &Each : All)
      if (Each.Value == Value) {
        Each.When |= When;
        return;
      }
    All.push_back({std::move(Value), When});
  }
  void add(const Cases &Other, Cond Within = Cond::always()) {
    for (const Case &Each : Other)
      add(Each.Value, Each.When & Within);
  }
  /// Makes \p Value the value in \p When, whatever it was.
  void set(T Value, Cond When) {
    remove(When);
    add(std::move(Value), When);
  }
  void remove(Cond When) {
    for (Case &Each : All)
      Each.When -= When;
    llvm::erase_if(All, [](const Case &Each) { return Each.When.isNever(); });
  }

  Cases within(Cond Context) const {
    Cases Result;
    for (const Case &Each : All)
      if (Cond When = Each.When & Context; !When.isNever())
        Result.All.push_back({Each.Value, When});
    return Result;
  }
  Cond when(const T &Value) const {
    for (const Case &Each : All)
      if (Each.Value == Value)
        return Each.When;
    return Cond::never();
  }
  /// Where there is a value at all.
  Cond domain() const {
    Cond Result;
    for (const Case &Each : All)
      Result |= Each.When;
    return Result;
  }
  const Case *at(const Point &Where) const {
    for (const Case &Each : All)
      if (Each.When.holds(Where))
        return &Each;
    return nullptr;
  }

  const Case *begin() const { return All.begin(); }
  const Case *end() const { return All.end(); }
  const Case &operator[](size_t I) const { return All[I]; }
  size_t size() const { return All.size(); }
  bool empty() const { return All.empty(); }
  friend bool operator==(const Cases &A, const Cases &B) {
    return std::equal(A.begin(), A.end(), B.begin(), B.end(),
                      [](const Case &X, const Case &Y) {
                        return X.When == Y.When && X.Value == Y.Value;
                      });
  }

private:
  llvm::SmallVector<Case, 1> All;
};

} // namespace reconfigure

#endif
