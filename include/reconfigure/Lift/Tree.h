//===- Tree.h - The choice tree ---------------------------------*- C++ -*-===//
//
// The ASTs of a few configurations, merged by where their tokens come from. A
// node is its own tokens with slots between them. A slot holds alternatives, of
// which each configuration has one; or, if it is a list, items that each
// configuration has or lacks.
//
//     return n                     Jump  `return` _ `;`
//     #ifdef A                       Chain
//         + 1                          Operand    1    Name `n`
//     #endif                           Separator  A    `+`
//         ;                            Operand    A    Literal `1`
//
// A node also keeps what Clang made of it in each parse, as Observations. One
// holds wherever its decisions are made the same way: that is its cover.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIFT_TREE_H
#define RECONFIGURE_LIFT_TREE_H

#include "reconfigure/Lift/Types.h"
#include "reconfigure/Logic/Integer.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/SmallBitVector.h"

namespace reconfigure {

enum class NodeKind : uint8_t {
#define NODE(Name) Name,
#include "reconfigure/Lift/Nodes.def"
};

/// What an identifier does.
enum class Role : uint8_t {
  None,
  Name,      ///< Uses an object, function, enumerator or typedef.
  Declared,  ///< Declares one, or a member.
  Parameter, ///< Declares a parameter that something can use.
  Ignored,   ///< Names a parameter that nothing can.
  Tag,
  Member,
  Label,      ///< Defines one.
  LocalLabel, ///< In `__label__`.
  Target,     ///< Uses one.
};

/// What a node does with the expression in a slot.
enum class Use : uint8_t {
  None,  ///< No expression, or a list.
  Value, ///< Converts it to a value.
  Truth, ///< Compares it with zero.
  Discard,
  Place,   ///< Needs the object, or the very type.
  Inherit, ///< Passes it on, as parentheses do.
  Constant,
  Bound,  ///< An array's length: constant unless the array is variable.
  Length, ///< The Bound of a declared object itself.
  Unevaluated,
};

enum class ListKind : uint8_t {
  None,
  // Between braces. What is inside cannot change the nodes around it.
  Unit,
  Statements,
  Members,
  Enumerators,
  Elements,
  // Open at one end or both.
  Declarators,
  Arms,
  Operands,
  Arguments,
  Pieces,
};

/// An integer constant, or the length of an OpenArray.
struct Value {
  Integer Bits;
  Cond Known;
  /// It depends on the size of a record, which the output may change.
  bool Layout = false;

  /// Takes \p Other's value in \p When.
  void set(const Value &Other, Cond When);
  friend bool operator==(const Value &, const Value &) = default;
};

/// One thing that an observation depends on, and how it was.
struct Decision {
  enum Kind : uint8_t {
    // About the child numbered Subject.
    ChildFact,
    ChildKnown,
    ChildClass,
    ChildIdentity,
    // About the word Subject.
    Name,
    NameIdentity,
    IsTypedef,
    Previous,
    Linked,
    TagName,
    TagHere,
    Member, ///< Of Owner.
    // About Owner.
    Complete,
    Layout,
    /// What the nodes around and before it hand down, by number.
    Context,
    // About the token Subject.
    Present,
    FeatureValue,
    // About Owner's members.
    ConstMember,
    MemberOfType, ///< Subject numbers the type.
    NthType,      ///< Of the member that initializer number Subject goes to.
    NthName,
    /// The value of the feature numbered Subject.
    Feature,
  };
  Kind What;
  uint32_t Subject = 0;
  const Tag *Owner = nullptr;
  uint64_t Answer = 0;
};

struct Declared {
  TokenId At;
  const Fact *What;
};

/// What attributes say about the place of a member, or about a whole record.
struct Placing {
  /// In bits: the alignment that a typedef gives its type, and the least that
  /// it asks for itself. 0 for none.
  uint32_t OfType = 0, Least = 0;
  bool Packed = false;
  /// It is an unnamed bit-field that aligns its record, as on Arm.
  bool Aligns = false;

  friend bool operator==(const Placing &, const Placing &) = default;
};

struct Observation {
  llvm::ArrayRef<Decision> Decisions;
  const Fact *Result = nullptr;
  /// For each slot, the type that its value is converted to, if any.
  llvm::ArrayRef<const Type *> Converted;
  llvm::ArrayRef<Declared> Declares;
  /// For each token with Role::Member, in order: its record.
  llvm::ArrayRef<const Tag *> Owners;
  /// The constant's value, if the decisions fix it.
  std::optional<int64_t> Constant;
  bool Layout = false;
  Placing Placed;
  /// For a Size, the type that it is about.
  const Type *Measured = nullptr;
  Observation *Next = nullptr;
};

struct Node;
struct Parsed;

struct Slot {
  /// Alternatives, likeliest first; or a list's items, by position.
  llvm::SmallVector<Node *, 1> Nodes;
  /// The tokens that it has to account for.
  TokenId Begin = 0, End = 0;
  ListKind List = ListKind::None;
  Use How = Use::None;
};

/// A token of the node's own, or a slot.
struct Part {
  Slot *Child = nullptr;
  TokenId Token = NoToken;
  Role Does = Role::None;
};

/// A member, in the order of its record.
struct Field {
  /// None for an anonymous record.
  Word Name;
  TokenId At;
  Cases<const Fact *> Facts;
  /// An unnamed bit-field, which no initializer reaches.
  bool Padding = false;
  /// Where it has attributes. Those of the record itself are in a last field,
  /// without facts.
  Cases<Placing> Placed;
  friend bool operator==(const Field &, const Field &) = default;
};

/// Where an element of an initializer list goes.
struct Destination {
  /// The type that it initializes.
  Cases<const Type *> Types;
  /// In a record, without a designator: the member's token.
  Cases<TokenId> Members;
};

struct Node {
  NodeKind Kind;
  /// The operator or keyword that tells nodes of one kind apart.
  Word Operator = word::None;
  /// For a list's item, the tokens that it accounts for.
  TokenId Begin = 0, End = 0;
  llvm::MutableArrayRef<Part> Parts;
  Observation *Observations = nullptr;
  /// For a list's item, the parses that had it.
  llvm::SmallBitVector Parses;
  /// What the latest parse made of it, until that has been learned.
  const Parsed *Fresh = nullptr;

  /// When its tokens are there, and no others between them.
  Cond Syntax;
  /// Where it fits, but has had to give way to another node that Clang showed.
  Cond Barred;
  /// When it is the right one. The conditions below a node can be wider than
  /// its own, and mean something only within it.
  Cond When;
  Cases<const Observation *> Covers;
  /// For a Chain, the type after its last operand.
  Cases<const Fact *> Facts;
  Value Constant;
  /// For an Element.
  std::unique_ptr<Destination> Goes;

  /// The slot numbered \p Index, if there is one.
  Slot *slot(unsigned Index) const;
  Slot *lastSlot() const;
  /// Its first token that does \p What.
  TokenId token(Role What) const;
  bool isExpression() const { return Kind <= NodeKind::Expression; }
};

/// The uses of a name with file scope or linkage. Those of a tag have no
/// conditions.
struct Reference {
  Word Name;
  TokenId At;
  /// When it is named; and when, too, that is not in dead or unevaluated code.
  Cond When, Live;
};

/// A local variable that some configurations never name.
struct Unused {
  TokenId At;
  Cond When;
};

/// A declaration or definition at file scope.
struct Item {
  Node *Root = nullptr;
  /// The names and tags that it declares at file scope, or gives linkage.
  std::vector<Word> Declares, DeclaresTags;
  /// Its body declares a name with linkage.
  bool LinksInBody = false;
  std::vector<Reference> References;
  std::vector<Unused> UnusedLocals;
  /// The records whose layout it can see, and where.
  llvm::MapVector<const Tag *, TokenId> Sees;
  /// Those behind a `void *`, which can be used as one to their first member.
  llvm::MapVector<const Tag *, TokenId> Hides;
};

/// A name with file scope or linkage, after all its declarations.
struct Global {
  Cases<const Fact *> Facts;
  Value Constant;
};

struct ChoiceTree {
  TypeTable Types;
  Slot Unit;
  /// Those that some configuration has, in order.
  std::vector<const Item *> Items;
  llvm::DenseMap<Word, Global> Globals;
  llvm::DenseMap<const Tag *, std::vector<Field>> Fields;
  /// From each token on, the alignment that `#pragma pack` gives; 0 for none.
  std::map<TokenId, Cases<unsigned>> Packing;

  /// The constants for which one value was taken in place of too many. Sorted.
  std::vector<TokenId> Guesses;

  bool guesses(TokenId Begin, TokenId End) const {
    auto First = llvm::lower_bound(Guesses, Begin);
    return First != Guesses.end() && *First < End;
  }
  llvm::ArrayRef<Field> fields(const Tag *Of) const {
    auto Found = Fields.find(Of);
    if (Found == Fields.end())
      return {};
    return Found->second;
  }
  const Cases<unsigned> &packing(TokenId At) const {
    return std::prev(Packing.upper_bound(At))->second;
  }

  llvm::BumpPtrAllocator Arena;
  llvm::SpecificBumpPtrAllocator<Node> Nodes;
  llvm::SpecificBumpPtrAllocator<Slot> Slots;
  std::deque<Item> AllItems;
};

/// The facts, and the value, of whichever alternative is there.
Cases<const Fact *> factsOf(const Slot &S, Cond Within);
Value valueOf(const Slot &S, Cond Within);

/// Calls \p Each for every Declarator in a list of them that some
/// configuration has.
void forEachDeclarator(const Slot &List,
                       llvm::function_ref<void(const Node &, Cond)> Each);

/// The bytes of a narrow string literal, without the final null.
uint64_t stringLength(llvm::StringRef Literal);

} // namespace reconfigure

#endif
