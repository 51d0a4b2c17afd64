//===- UnitIndex.h - What is found once about a unit ------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_UNITINDEX_H
#define RECONFIGURE_LIB_REWRITE_CORE_UNITINDEX_H

#include "Core/Names.h"
#include "reconfigure/Lift/Tree.h"

namespace reconfigure::rewriting {

/// Whether \p N is or has a node of this kind, in some configuration.
bool containsKind(const Node &N, NodeKind Kind);
bool containsKind(const Slot &In, NodeKind Kind);
TokenId firstToken(const Node &N, Cond When);
/// What is inside any brackets, as far as they have no alternatives.
const Node &withoutBrackets(const Node &N);
/// Whether \p N divides the size of an array of records by that of one.
bool isArrayCount(const Node &N);
inline const Type *elementOf(const Type *Ty) {
  return Ty->isArray() ? elementOf(Ty->Inner) : Ty;
}
/// For a function type: it is declared as `f()`.
inline bool lacksPrototype(const Type &Function) {
  return llvm::StringRef(Function.Text).ends_with("()");
}

class UnitIndex {
public:
  /// One body of a struct, union or enum.
  struct Definition {
    const Node *Body;
    Cond When;
    TokenId openBrace() const { return Body->Parts[1].Token; }
  };
  /// When the variant's object file refers to a name, and where first.
  struct Uses {
    Cond When;
    TokenId First = 0;
  };

  /// \p Flags are the compiler's.
  UnitIndex(const Stream &S, const ChoiceTree &Tree,
            llvm::ArrayRef<std::string> Flags);

  const Stream &S;
  const ChoiceTree &Tree;
  const SourceNames Names;

  /// Whether it is in a header that stays an #include.
  bool isIncluded(const Item &Each) const {
    return S.Tokens[Each.Root->Begin].Included;
  }
  /// Whether the output has it: it is needed, or does not vary.
  bool isSelected(const Item &Each) const { return Selected.contains(&Each); }
  /// When the variant's object file has it.
  Cond emitted(const Item &Each) const { return Emitted.lookup(&Each); }

  llvm::ArrayRef<const Item *> declarers(Word Name) const {
    return find(Declarers, Name);
  }
  llvm::ArrayRef<const Item *> tagDeclarers(Word Name) const {
    return find(TagDeclarers, Name);
  }
  /// When each enumerator of this name is there.
  llvm::ArrayRef<Cond> enumerators(Word Name) const {
    return find(Enumerators, Name);
  }
  Uses uses(Word Name) const { return Used.lookup(Name); }
  /// Where a name with file scope has one of \p Flags.
  Cond whenFlagged(Word Name, uint32_t Flags) const;
  /// Where it is weak or common, so that another definition overrides it.
  Cond whenWeak(Word Name) const;

  auto definedTags() const { return llvm::make_first_range(Definitions); }
  llvm::ArrayRef<Definition> definitions(const Tag *Of) const {
    return find(Definitions, Of);
  }
  Cond whenDefined(const Tag *Of) const;
  /// Whether several tags have this name.
  bool isAmbiguousTag(Word Name) const { return TagsNamed.lookup(Name) > 1; }
  /// The same for this definition in every unit: see SharedRecord::Key.
  std::string recordKey(const Tag *Of, const Definition &One) const;

  /// Whether it has a main, and needs nothing but the system's libraries.
  bool isWholeProgram() const;

  /// Whether the compiler defines \p Macro, such as `__arm__`.
  bool targetHas(llvm::StringRef Macro) const {
    return llvm::any_of(
        S.Macros, [&](const auto &M) { return (*S.Words)[M.Name] == Macro; });
  }

  /// Some `#pragma pack` is conditional, so the rules write their own.
  bool packingVaries() const { return PackingVaries; }

private:
  template <typename Map, typename Key>
  static llvm::ArrayRef<typename Map::value_type::second_type::value_type>
  find(const Map &In, Key Wanted) {
    if (auto It = In.find(Wanted); It != In.end())
      return It->second;
    return {};
  }
  void findDeclarers();
  void selectItems();
  void findUses();
  void findDefinitions(const Node &N, Cond When);

  llvm::DenseMap<Word, llvm::SmallVector<const Item *, 1>> Declarers,
      TagDeclarers;
  llvm::DenseMap<Word, llvm::SmallVector<Cond, 1>> Enumerators;
  llvm::MapVector<const Tag *, llvm::SmallVector<Definition, 1>> Definitions;
  llvm::DenseMap<Word, unsigned> TagsNamed;
  llvm::DenseSet<const Item *> Selected;
  llvm::DenseMap<const Item *, Cond> Emitted;
  llvm::DenseMap<Word, Uses> Used;
  bool PackingVaries = false;
  /// The unit is built with -fcommon.
  bool AllCommon = false;
};

} // namespace reconfigure::rewriting

#endif
