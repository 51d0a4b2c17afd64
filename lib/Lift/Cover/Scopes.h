//===- Scopes.h - What each name is, by configuration -----------*- C++ -*-===//
//
// Filled in source order while covers are worked out. What one declaration at
// file scope reads and writes is logged, so that the next pass can replay it
// unless something that it read has changed.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_COVER_SCOPES_H
#define RECONFIGURE_LIB_LIFT_COVER_SCOPES_H

#include "reconfigure/Lift/Tree.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure {

class Scopes {
public:
  enum Space : uint8_t {
    Ordinary,
    Tags,
    /// The latest declaration with linkage, visible or not.
    Linked,
    /// Of one record. The name None has a fact where the record is complete.
    Members,
  };
  using Key = uint64_t;
  static Key key(Space In, Word Name, const Tag *Owner = nullptr) {
    return (uint64_t(Owner ? Owner->Index : 0) << 2 | In) << 32 | Name;
  }

  struct Binding {
    Cases<const Fact *> Facts;
    Value Constant;
    /// Where it is declared in a block or a prototype.
    Cond Local;
  };
  struct Write {
    Key Where;
    Cases<const Fact *> Facts;
    Value Constant;
    /// If set, it adds this to the record's fields instead.
    std::optional<Field> Member;
    const Tag *Owner = nullptr;
    friend bool operator==(const Write &, const Write &) = default;
  };
  struct Log {
    std::vector<Key> Reads;
    std::vector<Write> Writes;
  };

  explicit Scopes(ChoiceTree &Tree) : Tree(Tree) {}
  void reset();
  void record(Log *Into) { Current = Into; }
  void replay(const Log &From);

  unsigned depth() const { return Opened.size(); }
  void open() { Opened.emplace_back(); }
  /// Adds the objects that some configurations never named to \p Result.
  void close(std::vector<Unused> &Result);

  Binding lookup(Key K);
  /// Only what the scope at \p Depth declares.
  Cases<const Fact *> declaredAt(Key K, unsigned Depth);
  void declare(Key K, unsigned Depth, const Cases<const Fact *> &Facts,
               const Value &Constant = {}, TokenId At = NoToken);
  void markNamed(Word Name, Cond When);

  Cond complete(const Tag *Owner) {
    return lookup(key(Members, word::None, Owner)).Facts.domain();
  }
  void addField(const Tag *Owner, Field Member);
  llvm::ArrayRef<Field> fields(const Tag *Owner);
  /// Fills the tree's table of names with file scope or linkage.
  void exportGlobals() const;

private:
  struct Entry {
    unsigned Depth;
    Cases<const Fact *> Facts;
    Value Constant;
    TokenId At = NoToken;
    Cond Named;
  };
  void apply(const Write &W, unsigned Depth, TokenId At);

  ChoiceTree &Tree;
  /// Outermost first.
  llvm::DenseMap<Key, llvm::SmallVector<Entry, 1>> Table;
  std::vector<llvm::SmallVector<Key>> Opened;
  Log *Current = nullptr;
};

} // namespace reconfigure

#endif
