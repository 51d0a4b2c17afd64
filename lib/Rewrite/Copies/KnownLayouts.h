//===- KnownLayouts.h - Sizes and offsets with few values -------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_KNOWNLAYOUTS_H
#define RECONFIGURE_LIB_REWRITE_COPIES_KNOWNLAYOUTS_H

#include "Tree/LayoutBuilder.h"
#include "reconfigure/Support/Symbols.h"

namespace reconfigure::rewriting {

/// One number of a record's layout.
struct LayoutNumber {
  enum Kind : uint8_t { Size, Alignment, Offset, BitOffset };
  Kind What;
  /// For an offset. It may be in an anonymous member.
  Word Member = word::None;
  friend auto operator<=>(const LayoutNumber &, const LayoutNumber &) = default;
};

/// The numbers that take few values. They are found once for a unit.
class KnownLayouts {
public:
  explicit KnownLayouts(const ChoiceTree &Tree) : Tree(Tree) {}

  /// Its values, in bytes unless it is a BitOffset; none where they are more
  /// than a few, or with \p Many, more than LayoutBuilder::ManyValues.
  const Cases<uint64_t> &values(const Tag *Of, LayoutNumber Which,
                                bool Many = false);
  /// LayoutBuilder::bound(), in bytes.
  MemberStorage largest(const Tag *Of);

private:
  const ChoiceTree &Tree;
  std::map<std::tuple<const Tag *, LayoutNumber, bool>, Cases<uint64_t>> Values;
  llvm::DenseMap<const Tag *, Extent> Bounds;
};

} // namespace reconfigure::rewriting

#endif
