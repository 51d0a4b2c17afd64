//===- Parse.h - One configuration, as Clang parsed it ----------*- C++ -*-===//
//
// Clang is given the tokens of one configuration as plain text, so the offset
// of an AST node says which tokens of the stream it has. Declarations that are
// covered, and that no open one needs, are left out of that text.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_EXTRACT_PARSE_H
#define RECONFIGURE_LIB_LIFT_EXTRACT_PARSE_H

#include "Tree/Runs.h"
#include "reconfigure/Frontend/Compiler.h"

namespace reconfigure {

/// An index into Projection::Tokens.
using Position = uint32_t;
constexpr Position Nowhere = ~0U;

struct Projection {
  Point At;
  std::string Text;
  std::vector<TokenId> Tokens;
  std::vector<uint32_t> Offsets;
  /// By position: the token is only there for others to refer to.
  std::vector<bool> Background;
};

/// \p Wanted are tokens whose declarations at file scope must be parsed.
/// Without a tree, all are.
Projection project(const Runs &R, const Logic &L, const Point &At,
                   const ChoiceTree *Tree, llvm::ArrayRef<TokenId> Wanted);

/// What a node depends on in a child, besides its fact.
enum class Demand : uint8_t { None, Class, Exact };

/// A node of one parse. It owns the tokens that its children leave.
struct Parsed {
  struct Child {
    /// One node, or a list's items.
    llvm::SmallVector<Parsed *, 1> Nodes;
    Position Begin = 0, End = 0;
    ListKind List = ListKind::None;
    Use How = Use::None;
    Demand Needs = Demand::None;
    const Type *Converted = nullptr;
  };

  NodeKind Kind;
  Position Begin, End;
  Word Operator = word::None;
  llvm::SmallVector<Child, 0> Children;

  const Fact *Result = nullptr;
  std::optional<int64_t> Constant;
  Placing Placed;
  /// Types that must be complete here. A Size measures the first. For a Broken
  /// node, those that its message names.
  llvm::SmallVector<const Type *, 0> Measured;
  llvm::SmallVector<Declared, 0> Declares;
  llvm::SmallVector<const Tag *, 0> Owners;

  /// For a Broken node: its tokens, which need not be all in its range, and
  /// others that only have to be present or absent as they were.
  std::vector<Position> Kept;
  std::vector<TokenId> Related;
  /// It depends only on this name's being undeclared.
  Word Undeclared = word::None;
  /// It stands for a whole declaration at file scope, whatever else matches.
  bool Whole = false;
  /// The error may be about values or sizes, not only types.
  bool DependsOnValues = true;
  /// Error recovery may have touched it, so it proves nothing.
  bool Doubtful = false;
};

struct Message {
  TokenId At;
  std::string Check, Text;
  /// After it, the parser is lost.
  bool Syntax = false;
  /// What lacks a declaration, if that is the error: a name, a tag with its
  /// keyword, or a record and its member.
  std::string Missing;
  friend auto operator<=>(const Message &, const Message &) = default;
};

/// Messages by number. The same one in two parses has one number.
class Messages {
public:
  uint32_t add(Message M) {
    auto [It, New] = Index.try_emplace(std::move(M), All.size());
    if (New)
      All.push_back(&It->first);
    return It->second;
  }
  const Message &operator[](uint32_t Number) const { return *All[Number]; }

private:
  std::map<Message, uint32_t> Index;
  std::vector<const Message *> All;
};

/// Of statements and expressions, in one declaration.
constexpr unsigned MaxNesting = 10'000;

struct Parse {
  Projection Source;
  std::vector<Role> Roles;
  std::vector<Parsed *> Items;
  /// The records whose layout the code can see, and where.
  std::vector<std::pair<const Tag *, TokenId>> Sees;
  /// Those that it points to with a `void *`.
  std::vector<std::pair<const Tag *, TokenId>> Hides;
  /// Errors that break no node, with the token to blame: an undefined label, a
  /// jump that is not allowed, an object whose type is never completed, or an
  /// assertion that fails.
  std::vector<std::pair<TokenId, uint32_t>> LateErrors;
  /// The last kind, until the extractor finds their assertions.
  std::vector<std::pair<Position, uint32_t>> FailedAssertions;
  std::vector<uint32_t> Warnings;
  /// The token of the first error of any kind.
  TokenId FirstError = NoToken;
  /// The name of a declaration past MaxNesting. There are then no items.
  TokenId TooDeep = NoToken;
  llvm::SpecificBumpPtrAllocator<Parsed> Arena;
};

struct ParseOptions {
  bool Warnings = false;
  /// The first error breaks its whole declaration at file scope.
  bool Coarse = false;
  /// The result needs no items.
  bool OnlyDiagnostics = false;
};

std::unique_ptr<Parse> parse(const Compiler &Clang, Runs &R, TypeTable &Types,
                             Messages &Diagnostics, Projection Source,
                             ParseOptions Options);

/// Adds the shapes of \p P, the last of \p Points, and leaves each node
/// pointing at what was made of it. Returns the nodes that do.
std::vector<Node *> merge(ChoiceTree &Tree, const Runs &R, Parse &P,
                          llvm::ArrayRef<Point> Points);

} // namespace reconfigure

#endif
