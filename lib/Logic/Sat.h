//===- Sat.h - A SAT solver for many easy questions -------------*- C++ -*-===//
//
// Conflict-driven clause learning, for a model of 100,000 variables that is
// asked thousands of questions, each close to the last. So a question costs
// what it changes, and not what the model holds.
//
// A variable without a value counts as in the last solution. A clause can then
// fail only by losing a literal of that solution, so only those literals are
// propagated, and only such clauses call for a decision. To assume that PCI is
// off does not visit the thousands of drivers that are off already.
//
// What is not propagated is found as a conflict, and again after each jump
// back. So a search that meets many conflicts goes on with full propagation.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LOGIC_SAT_H
#define RECONFIGURE_LIB_LOGIC_SAT_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/SmallVector.h"
#include <optional>
#include <vector>

namespace reconfigure {

class Sat {
public:
  /// Twice a variable, plus one if it is on.
  using Literal = uint32_t;
  using Clause = llvm::SmallVector<Literal, 4>;
  static constexpr Literal False = 0, True = 1;

  Sat();

  /// Once there is a solution, it must meet each new clause if new variables
  /// have their \p Initial values.
  Literal addVariable(bool Initial = false);
  /// One for a part of a question. Each clause that has it must hold if it is
  /// off, and lasts until forget().
  Literal addTransient();
  void add(Clause Literals);
  /// Drops the transient variables, and all that was learned.
  void forget();
  size_t transientClauses() const { return Transients.size(); }

  /// Whether the clauses have a solution with \p Assumed; nothing if that is
  /// hard. It has each of \p Wished that goes with the earlier ones it has.
  std::optional<bool> solve(llvm::ArrayRef<Literal> Assumed,
                            llvm::ArrayRef<Literal> Wished = {});
  /// In the solution that was just found.
  bool isTrue(Literal L) const { return Holds[L] || (isOpen(L) && wasTrue(L)); }
  /// The last solution, by variable and without the transient ones.
  const llvm::BitVector &solution() const { return Last; }

private:
  static constexpr uint32_t NoClause = ~0U;
  struct Variable {
    uint32_t Level = 0, Reason = NoClause;
    bool Transient = false, Seen = false;
  };

  /// The literal that ended the last look at a clause. The next starts there.
  struct Keeper {
    Literal Which;
    uint32_t At;
  };
  struct Occurrence {
    uint32_t Index;
    /// The other literals of a clause of two or three, which most are, so that
    /// it need not be read. False stands for none.
    Literal First = False, Second = False;
  };

  bool isOpen(Literal L) const { return !Holds[L] && !Holds[L ^ 1]; }
  bool wasTrue(Literal L) const { return Last[L / 2] == bool(L & 1); }
  uint32_t store(Clause Literals, bool Transient);
  void assign(Literal L, uint32_t Reason);
  void backtrack(size_t Level);
  /// How many literals of a clause can still make it hold, and one of them. It
  /// is True if the clause holds, or with \p JustUnits if several can.
  std::pair<unsigned, Literal> examine(uint32_t Index, bool JustUnits = false);
  /// Returns a clause that has become false, if any.
  uint32_t propagate();
  void learn(uint32_t Conflict);

  std::vector<Clause> Clauses;
  std::vector<Keeper> Keepers;
  std::vector<uint32_t> Transients, Unused;
  /// By literal.
  std::vector<std::vector<Occurrence>> Occurrences;
  std::vector<uint8_t> Holds;
  std::vector<Variable> Variables;
  std::vector<Literal> UsedTransients, FreeTransients;
  bool Contradictory = false;
  /// Every literal is propagated.
  bool Thorough = false;

  llvm::BitVector Last;
  /// Until there is a solution: the clauses that the initial values fail.
  std::vector<uint32_t> Unmet;

  std::vector<Literal> Trail;
  /// Where each level starts in it. Level N + 1 is for the Nth assumption.
  std::vector<size_t> Levels;
  std::vector<Literal> Assumptions;
  size_t Propagated = 0;
  /// The clauses that fail unless one of several literals is decided.
  std::vector<uint32_t> Pending;
};

} // namespace reconfigure

#endif
