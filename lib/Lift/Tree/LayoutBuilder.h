//===- LayoutBuilder.h - Sizes and offsets in all variants ------*- C++ -*-===//
//
// Lays records out as the System V ABIs do, for all configurations at once. A
// result is absent where it is not known, or would have too many values.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_LIFT_TREE_LAYOUTBUILDER_H
#define RECONFIGURE_LIB_LIFT_TREE_LAYOUTBUILDER_H

#include "reconfigure/Lift/Tree.h"
#include <functional>

namespace reconfigure {

/// In bits.
struct Extent {
  uint64_t Size = 0, Alignment = 8;
  friend bool operator==(const Extent &, const Extent &) = default;
};

/// A member as some configurations declare it.
struct MemberForm {
  const Field &Member;
  const Fact &What;
  Placing How;
  /// What `#pragma pack` allows, in bytes; 0 for anything.
  unsigned Pack;
  Cond When;
};

/// What a member asks of its record, in bits.
struct Placement {
  uint64_t Size, Alignment;
  /// The alignment that the record gets from it.
  uint64_t OfRecord;
  /// A bit-field moves to the next Boundary if it would end more than Unit past
  /// the last one. 0 for none.
  uint64_t Boundary = 0, Unit = 0;

  /// \p Own is the extent of its type.
  static Placement of(const MemberForm &Form, Extent Own);
  /// Adds it to \p Record, whose tag is \p Of, and returns its offset.
  uint64_t addTo(Extent &Record, const Tag *Of) const;
};

class LayoutBuilder {
public:
  using FieldsOf = std::function<llvm::ArrayRef<Field>(const Tag *)>;
  /// The most values that a constant of the program is worked out for.
  static constexpr size_t ManyValues = 256;

  LayoutBuilder(const ChoiceTree &Tree, size_t MostValues,
                FieldsOf Fields = nullptr);

  Cases<Extent> extent(const Type *Ty, Cond Context) const;
  /// With a \p Member, each Size is its offset.
  Cases<Extent> record(const Tag *Of, Word Member, Cond Context) const;
  /// At least as large and as aligned as any variant.
  Extent bound(const Tag *Of, Cond Context) const;

  /// The record's own attributes.
  Cases<Placing> attributes(const Tag *Of, Cond Context) const;
  std::vector<MemberForm> forms(const Field &Member,
                                const Cases<Placing> &Attributes) const;

private:
  Extent bound(const Type *Ty, Cond Context) const;

  const ChoiceTree &Tree;
  const size_t MostValues;
  FieldsOf Fields;
};

} // namespace reconfigure

#endif
