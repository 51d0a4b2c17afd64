//===- RunTimeRecords.h - Copies, or a layout at run time -------*- C++ -*-===//
//
// Chooses between the two ways to give a record its true layout. Copies are
// plain C, but spread to every function that has the record in its type. So a
// record that other units share gets none, unless it is passed whole: only a
// copy is passed as the variant's record would be.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_RUNTIMERECORDS_H
#define RECONFIGURE_LIB_REWRITE_COPIES_RUNTIMERECORDS_H

#include "Copies/Exposure.h"
#include "Copies/KnownLayouts.h"
#include "Core/Domain.h"
#include "reconfigure/Rewrite/Options.h"
#include "llvm/ADT/SetVector.h"

namespace reconfigure::rewriting {

class RunTimeRecords {
public:
  RunTimeRecords(const UnitIndex &Index, Domain &Configs,
                 const RewriteOptions &Options, KnownLayouts &Known);

  const llvm::MapVector<const Tag *, TokenId> &exposed() const {
    return Uses.Exposed;
  }
  bool isPassed(const Tag *Of) const { return Uses.Passed.contains(Of); }
  bool isShared(const Tag *Of) const { return Uses.Shared.contains(Of); }
  /// The use that only a copy would serve exactly, if it has one.
  std::optional<TokenId> needsCopiesAt(const Tag *Of) const;

  // These two take effect at the next settle().
  /// False if it, or a record in it, has too many layouts for that.
  bool requireCopies(const Tag *Of);
  void noteTooManyCopies(const Tag *Of);

  /// Chooses the records that are laid out at run time, for one pass or more.
  void settle(llvm::function_ref<bool(const Tag *)> IsObserved);
  llvm::ArrayRef<const Tag *> all() const { return Chosen.getArrayRef(); }
  bool empty() const { return Chosen.empty(); }
  bool contains(const Tag *Of) const { return Chosen.contains(Of); }

  unsigned mostCopies(const Tag *Of) const;
  /// It is a union with one size and one first member, which merging keeps.
  bool mergesExactly(const Tag *Of) const { return ExactUnions.contains(Of); }
  /// Its members may be less aligned than their types.
  bool isUnaligned(const Tag *Of) const { return Unaligned.contains(Of); }
  /// Enough for any variant, here or in a unit that it is passed to.
  MemberStorage storage(const Tag *Of) const;

private:
  /// Adds \p Of, and the records that it holds.
  void addWithHeld(const Tag *Of, llvm::DenseSet<const Tag *> &To) const;
  bool choose(const Tag *Of, llvm::function_ref<bool(const Tag *)> IsObserved,
              llvm::DenseSet<const Tag *> &Seen);
  void chooseWithAnonymous(const Tag *Of);
  bool hasSeveralLayouts(const Tag *Of);
  bool isExactUnion(const Tag *Of);
  void findUnaligned();

  const UnitIndex &Index;
  const ChoiceTree &Tree;
  Domain &Configs;
  const RewriteOptions &Options;
  KnownLayouts &Known;
  Exposure Uses;
  /// Those that are to have copies however many; those that had more than
  /// mostCopies(); and those that cannot have any.
  llvm::DenseSet<const Tag *> Copied, Crowded, NeverCopied;
  llvm::DenseMap<const Tag *, MemberStorage> Linked;
  llvm::SetVector<const Tag *> Chosen;
  llvm::DenseSet<const Tag *> ExactUnions, Unaligned;
};

} // namespace reconfigure::rewriting

#endif
