//===- KnownLayouts.cpp - Sizes and offsets with few values ---------------===//

#include "Copies/KnownLayouts.h"

namespace reconfigure::rewriting {

/// Enough to see that a number is constant, and cheap to work out.
constexpr size_t FewLayoutValues = 16;

const Cases<uint64_t> &KnownLayouts::values(const Tag *Of, LayoutNumber Which,
                                            bool Many) {
  auto [It, New] = Values.try_emplace({Of, Which, Many});
  if (!New)
    return It->second;
  LayoutBuilder Builder(Tree,
                        Many ? LayoutBuilder::ManyValues : FewLayoutValues);
  for (auto [Own, When] : Builder.record(Of, Which.Member, Cond::always()))
    It->second.add(Which.What == LayoutNumber::BitOffset   ? Own.Size
                   : Which.What == LayoutNumber::Alignment ? Own.Alignment / 8
                                                           : Own.Size / 8,
                   When);
  return It->second;
}

MemberStorage KnownLayouts::largest(const Tag *Of) {
  auto [It, New] = Bounds.try_emplace(Of);
  if (New)
    It->second = LayoutBuilder(Tree, FewLayoutValues).bound(Of, Cond::always());
  auto [Size, Alignment] = It->second;
  return {.Size = std::max(Size, Alignment) / 8, .Alignment = Alignment / 8};
}

} // namespace reconfigure::rewriting
