//===- Plans.h - What one pass learns for the next --------------*- C++ -*-===//
//
// A declaration can turn out to need more copies after it has been used. That
// goes into a plan, and the unit is written again. A plan counts the changes
// that make a pass out of date, so no rule has to ask for another pass.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_PLANS_H
#define RECONFIGURE_LIB_REWRITE_COPIES_PLANS_H

#include "Core/Domain.h"
#include "Core/UnitIndex.h"
#include "llvm/ADT/DenseSet.h"

namespace reconfigure::rewriting {

/// Which names at file scope need more copies than their types give them, and
/// which get their values at start-up.
class SymbolPlan {
public:
  /// The conditions that its copies are divided by.
  llvm::ArrayRef<Cond> splits(Word Name) const;
  void split(Word Name, Cond By);

  bool hasDynamicInit(Word Name) const { return Dynamic.contains(Name); }
  void useDynamicInit(Word Name) { Revision += Dynamic.insert(Name).second; }
  /// Dynamic initialization was tried, and cannot be written.
  void abandonDynamicInit(Word Name);

  bool needsStaticInit(Word Name) const { return StaticOnly.contains(Name); }
  /// For a name that this pass has given a static initializer.
  void keepStaticInit(Word Name) { StaticOnly.insert(Name); }

  /// Forgets all that followed from the copies that records had.
  void restart();
  unsigned revision() const { return Revision; }

private:
  llvm::DenseMap<Word, std::vector<Cond>> Splits;
  llvm::DenseSet<Word> Dynamic, StaticOnly;
  unsigned Revision = 0;
};

/// Which records are merged, and which have an exact copy for each layout. Lift
/// says where the code observes a layout; that holds for the records inside
/// too.
class RecordPlan {
public:
  /// \p Link is null for a unit that is rewritten alone.
  RecordPlan(const UnitIndex &Index, Domain &Configs, const LinkPlan *Link);

  llvm::ArrayRef<Cond> splits(const Tag *Of) const;
  void split(const Tag *Of, Cond By);

  /// The program can tell its layout, and that of the records in it, at \p At.
  void observe(const Tag *Of, TokenId At);
  /// `{0}` clears no more of a union than its first member.
  void observeZeroing(const Tag *Of, TokenId At);
  std::optional<TokenId> observedAt(const Tag *Of) const;
  /// Where a pointer to it may be used as one to its first member.
  std::optional<TokenId> firstMemberUsedAt(const Tag *Of) const;
  /// It is observed, and may have a copy for each layout.
  bool wantsExact(const Tag *Of) const {
    return Observed.contains(Of) && !mustMerge(Of);
  }

  /// It has too many layouts to copy, or Link has laid it out.
  bool mustMerge(const Tag *Of) const { return Uncopied.contains(Of); }
  /// Takes back its copies, and so makes the next pass start afresh.
  void mergeInstead(const Tag *Of);
  /// The storage that Link gives its members in every unit; null if none.
  const std::vector<MemberStorage> *linkedLayout(const Tag *Of) const {
    return Linked.lookup(Of);
  }

  /// An initializer reaches its members by position, so no union may hold them.
  bool isPositional(const Tag *Of) const { return Positional.contains(Of); }
  /// \p HasUnion says that this pass has written one.
  void makePositional(const Tag *Of, bool HasUnion) {
    Revision += Positional.insert(Of).second && HasUnion;
  }

  /// It has no tag, but the output mentions it apart from its definition.
  bool needsName(const Tag *Of) const { return Named.contains(Of); }
  void giveName(const Tag *Of) { Revision += Named.insert(Of).second; }

  /// Some pass has written a merged record.
  bool anyMerged() const { return AnyMerged; }
  void noteMerged() { AnyMerged = true; }

  /// Forgets all splits if a record has lost its copies, and says whether.
  bool restartIfNeeded();
  unsigned revision() const { return Revision; }

private:
  void useFirstMember(const Tag *Of, TokenId At, Cond When);

  const ChoiceTree &Tree;
  Domain &Configs;
  llvm::DenseMap<const Tag *, std::vector<Cond>> Splits;
  llvm::DenseMap<const Tag *, TokenId> Observed, FirstMemberUsed;
  llvm::DenseSet<const Tag *> Uncopied, Positional, Named;
  llvm::DenseMap<const Tag *, const std::vector<MemberStorage> *> Linked;
  bool AnyMerged = false, LostCopies = false;
  unsigned Revision = 0;
};

} // namespace reconfigure::rewriting

#endif
