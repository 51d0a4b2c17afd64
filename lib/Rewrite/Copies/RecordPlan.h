//===- RecordPlan.h - What becomes of each record ---------------*- C++ -*-===//
//
// In a program that runs, a record whose layout varies is
//
//     merged                  if Exposure proves that nothing can tell
//     copied for each layout  while the layouts, and the functions that would
//                             be copied with it, are few
//     laid out at run time    otherwise; and so is any record that holds it
//
// The last two both give the true layout, so units need not choose alike. For
// an analyzer, whose alarms are confirmed on real variants, a record is merged
// unless Lift has seen its layout being used.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_RECORDPLAN_H
#define RECONFIGURE_LIB_REWRITE_COPIES_RECORDPLAN_H

#include "Copies/RunTimeRecords.h"

namespace reconfigure::rewriting {

class RecordPlan {
public:
  RecordPlan(const UnitIndex &Index, Domain &Configs,
             const RewriteOptions &Options, KnownLayouts &Known);

  /// Null for an analyzer's dialect.
  const RunTimeRecords *runTime() const {
    return RunTime ? &*RunTime : nullptr;
  }
  bool anyRunTime() const { return RunTime && !RunTime->empty(); }
  bool isRunTime(const Tag *Of) const {
    return RunTime && RunTime->contains(Of);
  }
  /// What the output reserves for one that is laid out at run time.
  MemberStorage storage(const Tag *Of) const { return runTime()->storage(Of); }
  /// Has the next pass give it exact copies. False if they would be too many.
  bool requireCopies(const Tag *Of);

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
    return Observed.contains(Of) && !mustMerge(Of) && !isRunTime(Of) &&
           !(RunTime && RunTime->mergesExactly(Of));
  }
  /// The most copies that one which wantsExact() may have.
  unsigned mostCopies(const Tag *Of) const {
    return RunTime ? RunTime->mostCopies(Of) : MaxLayouts;
  }

  /// It has too many layouts to copy, or Link has laid it out.
  bool mustMerge(const Tag *Of) const { return Uncopied.contains(Of); }
  /// Takes back its copies, and so makes the next pass start afresh.
  void withdrawCopies(const Tag *Of);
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
  void followLink(const UnitIndex &Index, const LinkPlan &Link);

  const ChoiceTree &Tree;
  Domain &Configs;
  const unsigned MaxLayouts;
  std::optional<RunTimeRecords> RunTime;
  llvm::DenseMap<const Tag *, std::vector<Cond>> Splits;
  llvm::DenseMap<const Tag *, TokenId> Observed, FirstMemberUsed;
  llvm::DenseSet<const Tag *> Uncopied, Positional, Named;
  llvm::DenseMap<const Tag *, const std::vector<MemberStorage> *> Linked;
  bool AnyMerged = false, LostCopies = false;
  unsigned Revision = 0;
};

} // namespace reconfigure::rewriting

#endif
