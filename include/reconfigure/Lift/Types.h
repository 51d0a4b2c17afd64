//===- Types.h - What Clang found out, as plain data ------------*- C++ -*-===//
//
// Types and facts are interned, so two parses that agree give the same pointer.
// They say as little as they can, because each distinction costs parses: a
// record is only its tag, and an array object's own length is kept apart, as an
// Integer.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIFT_TYPES_H
#define RECONFIGURE_LIFT_TYPES_H

#include "reconfigure/Regions/Stream.h"

namespace reconfigure {

/// A struct, union or enum, whatever its members are.
struct Tag {
  /// word::Struct, word::Union or word::Enum.
  Word Keyword;
  Word Name;
  /// Where it is first declared; NoToken if it has a name and file scope.
  TokenId Site;
  /// From 1, in order of first sight.
  uint32_t Index;
};

/// A canonical type.
struct Type {
  enum Shape : uint8_t {
    Void,
    Boolean,
    Integer,
    Floating,
    Pointer,
    Function,
    Record,
    Other,
    Array,     ///< Of Length elements.
    OpenArray, ///< An object's or a string's; its Value has the length.
    IncompleteArray,
    VariableArray,
  };

  /// Unique. For a type that isBasic(), it is also valid C.
  std::string Text;
  Shape Is = Other;
  bool Const = false, Signed = false, VariablyModified = false;
  /// For an integer, its width.
  unsigned Bits = 0;
  /// What it takes in memory, in bits, unless members or a length decide that.
  unsigned Size = 0, Alignment = 0;
  /// For a function, the number of its parameters.
  uint64_t Length = 0;
  /// It takes any arguments past those.
  bool Variadic = false;
  /// What it points to, holds or returns.
  const Type *Inner = nullptr;
  const Type *Unqualified = nullptr;
  /// As a value: unqualified, an array or function decayed, an enum as its
  /// integer type. Promoted is after the integer promotions too.
  const Type *Decayed = nullptr, *Promoted = nullptr;
  /// For a record or an enum.
  const Tag *Own = nullptr;
  /// Every tag that it mentions, at any depth.
  llvm::SmallVector<const Tag *, 1> Tags;

  bool isArray() const { return Is >= Array; }
  bool isInteger() const { return Is == Boolean || Is == Integer; }
  bool isScalar() const { return Is >= Boolean && Is <= Pointer; }
  /// The two differ at most in what their pointers point to.
  bool isLaidOutAs(const Type &That) const {
    if (this == &That || Is != That.Is)
      return this == &That;
    return Is == Pointer ? Size == That.Size
                         : isArray() && Length == That.Length &&
                               Inner->isLaidOutAs(*That.Inner);
  }
  /// It can be named anywhere, by its Text.
  bool isBasic() const {
    return Tags.empty() &&
           (Is <= Floating || (Is == Pointer && Inner->isBasic()));
  }
  /// The record or enum whose size its own depends on.
  const Tag *held() const { return isArray() ? Inner->held() : Own; }
};

/// All that the nodes around an expression, or a name's uses, depend on.
struct Fact {
  enum Kind : uint8_t { Value, Object, Function, Enumerator, Typedef, TagName };
  enum Flag : uint32_t {
    /// Neither is set for a constant.
    Address = 1 << 0, ///< It needs a static object or a function.
    RunTime = 1 << 1, ///< It needs the program to run.
    Register = 1 << 2,
    NullPointer = 1 << 3,
    NoReturn = 1 << 4,
    /// Only declarations of the same name depend on the rest.
    ForUses = (1 << 5) - 1,
    Static = 1 << 5, ///< An object that lasts for the whole run.
    External = 1 << 6,
    Internal = 1 << 7,
    Defined = 1 << 8,
    Tentative = 1 << 9,
    Weak = 1 << 10,
    Inline = 1 << 11,
    /// An inline definition that gives the linker nothing.
    InlineOnly = 1 << 12,
    PerThread = 1 << 13,
    Cleanup = 1 << 14,
    /// A constructor or destructor.
    SelfRunning = 1 << 15,
    /// Kept though nothing names it: `used`, or in a named section.
    Retained = 1 << 16,
    /// It has an asm label.
    Labelled = 1 << 17,
    Alias = 1 << 18,
    Library = 1 << 19,
    Implicit = 1 << 20,
    MayBeUnused = 1 << 21,
    Common = 1 << 22,
    /// A function with a `target` attribute; and one that must be inlined, and
    /// needs features that the unit's flags do not enable.
    OwnTarget = 1 << 23,
    OtherTarget = 1 << 24,
  };

  const Type *Ty = nullptr;
  Kind Is = Value;
  uint32_t Flags = 0;
  /// For a bit-field, its width plus one.
  unsigned Width = 0;

  bool has(uint32_t Any) const { return Flags & Any; }
};

class TypeTable {
public:
  const Tag *tag(Word Keyword, Word Name, TokenId Site) {
    const Tag *&Known = TagIndex[{Keyword, Name, Site}];
    if (!Known)
      Known = &Tags.emplace_back(
          Tag{Keyword, Name, Site, uint32_t(Tags.size() + 1)});
    return Known;
  }
  /// The type with this text, and whether it is new and has to be filled in.
  std::pair<Type *, bool> type(llvm::StringRef Text) {
    auto [It, New] = Types.try_emplace(Text);
    if (New)
      It->second.Text = Text;
    return {&It->second, New};
  }
  const Fact *fact(const Fact &F) {
    const Fact *&Known = FactIndex[{F.Ty, F.Flags, F.Width << 8 | F.Is}];
    if (!Known)
      Known = &Facts.emplace_back(F);
    return Known;
  }
  /// \p F without what only its declarations depend on.
  const Fact *forUses(const Fact *F) {
    return F->Flags & ~Fact::ForUses
               ? fact({F->Ty, F->Is, F->Flags & Fact::ForUses, F->Width})
               : F;
  }

private:
  std::deque<Tag> Tags;
  llvm::DenseMap<std::tuple<Word, Word, TokenId>, const Tag *> TagIndex;
  llvm::StringMap<Type> Types;
  std::deque<Fact> Facts;
  llvm::DenseMap<std::tuple<const Type *, uint32_t, unsigned>, const Fact *>
      FactIndex;
};

} // namespace reconfigure

#endif
