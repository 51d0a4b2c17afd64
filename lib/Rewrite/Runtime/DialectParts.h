//===- DialectParts.h - What the dialects share -----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_DIALECTPARTS_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_DIALECTPARTS_H

#include "reconfigure/Rewrite/Dialect.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure::dialect {

/// The C object that holds the value of each name in a runtime's conditions.
class Objects {
public:
  struct Object {
    Feature Values;
    std::string Name;
    /// The rewritten code reads it, so it has its `cfg_` name.
    bool Read = false;
  };

  explicit Objects(const Runtime &R);
  /// Gives an object to \p Name, which the code does not read.
  void add(llvm::StringRef Name);
  const std::map<std::string, Object, std::less<>> &all() const { return All; }

  /// \p F as a C expression. Its names must have objects.
  std::string print(const Formula &F) const;
  /// Likewise, but the parts of a long \p F are computed once, by what this
  /// adds to \p Statements. \p F must outlive this object.
  std::string print(const Formula &F, std::vector<std::string> &Statements);
  /// Declares what those statements store to.
  std::string declareParts() const;

private:
  Formula share(const Formula &F, std::vector<std::string> &Statements);

  const Runtime &R;
  std::map<const void *, Formula> Parts;
  std::map<std::string, Object, std::less<>> All;
};

/// Declares `reconfigure_long`, an integer of 64 bits.
inline constexpr llvm::StringLiteral LongTypedef =
    "__extension__ typedef long long reconfigure_long;\n";
bool isWide(const Feature &F);
inline llvm::StringRef typeOf(const Feature &F) {
  return isWide(F) ? "reconfigure_long" : "int";
}
std::string literal(int64_t Value);
std::string literal(llvm::StringRef Text);

/// Turns off these warnings, for GCC and Clang alike, until PopWarnings.
void pushWarnings(llvm::ArrayRef<llvm::StringRef> Flags, llvm::raw_ostream &OS);
inline constexpr llvm::StringLiteral PopWarnings =
    "#pragma GCC diagnostic pop\n";
/// What a compiler may say of a condition that a user wrote.
inline constexpr llvm::StringRef ConditionWarnings[] = {
    "parentheses", "logical-not-parentheses", "int-in-bool-context",
    "bool-compare", "tautological-compare"};

/// Groups the constraints that are linked by names which satisfy \p Links, and
/// leaves out those that have no such name.
std::vector<std::vector<const Constraint *>>
linkedConstraints(llvm::ArrayRef<Constraint> Constraints,
                  llvm::function_ref<bool(llvm::StringRef)> Links);

/// Constraints in conjunctive normal form. Variables count from 1.
struct Clauses {
  int Variables = 0;
  /// The variables that stand for conditions on features alone.
  std::vector<std::pair<int, Formula>> Known;
  std::vector<std::vector<int>> List;
};

/// The clauses can be satisfied just when the names that are \p Free have
/// values under which all of \p Group holds.
Clauses toClauses(llvm::ArrayRef<const Constraint *> Group,
                  llvm::function_ref<bool(llvm::StringRef)> Free);

/// Defines `reconfigure_inherit`, which hands the choice on to a program that
/// is started without RECONFIGURE.
void writeInheritance(const Objects &Names, llvm::raw_ostream &OS);

/// The `run` dialect's objects, and the code that gives them values.
void writeRunDialect(const Runtime &R, llvm::raw_ostream &OS);
/// The `firmware` dialect's objects, and their description for --select.
void writeFirmwareDialect(const Runtime &R, llvm::raw_ostream &OS);

} // namespace reconfigure::dialect

#endif
