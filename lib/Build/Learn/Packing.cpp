//===- Packing.cpp - Settings that try many things at once ----------------===//

#include "Learn/Packing.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace reconfigure::build {

std::optional<Setting> combine(const Setting &A, const Setting &B) {
  Setting Both = A;
  Both.insert(B.begin(), B.end());
  auto Twice = std::adjacent_find(Both.begin(), Both.end(), [](Flip X, Flip Y) {
    return X.Option == Y.Option;
  });
  return Twice == Both.end() ? std::optional(Both) : std::nullopt;
}

Setting Packer::pack(function_ref<bool(const Setting &)> Wanted) {
  // Unlike std::shuffle, this gives the same order with every library.
  llvm::shuffle(Moves.begin(), Moves.end(), Random);
  Setting Row;
  for (const Setting &Move : Moves)
    if (Wanted(Move))
      if (auto Larger = combine(Row, Move); Larger && predict(Accepts, *Larger))
        Row = std::move(*Larger);
  return Row;
}

Setting Packer::packAtRandom(unsigned Odds) {
  return pack([&](const Setting &) { return Random() % Odds == 0; });
}

std::vector<Setting> Packer::cover(ArrayRef<Setting> Tried, unsigned Strength) {
  constexpr unsigned Candidates = 24, MaxRows = 64;
  std::set<unsigned> Options;
  for (const Setting &Move : Moves)
    for (Flip F : Move)
      Options.insert(F.Option);

  // A combination is a number, with 20 bits for each option and its value.
  auto Combinations = [&](const Setting &Row) {
    std::vector<uint64_t> Values, Found;
    for (unsigned Option : Options) {
      auto It = Row.lower_bound({Option, 0});
      bool Flipped = It != Row.end() && It->Option == Option;
      Values.push_back((Values.size() + 1) << 8 |
                       (Flipped ? It->Value + 1 : 0));
    }
    for (size_t A = 0; A < Values.size(); ++A)
      for (size_t B = 0; B < A; ++B) {
        Found.push_back(Values[A] << 20 | Values[B]);
        for (size_t C = 0; Strength > 2 && C < B; ++C)
          Found.push_back(Values[A] << 40 | Values[B] << 20 | Values[C]);
      }
    return Found;
  };
  DenseSet<uint64_t> Covered;
  auto Cover = [&](const Setting &Row) {
    for (uint64_t Each : Combinations(Row))
      Covered.insert(Each);
  };
  for_each(Tried, Cover);

  std::vector<Setting> Rows;
  while (Rows.size() < MaxRows) {
    std::pair<size_t, Setting> Best;
    for (unsigned Try = 0; Try < Candidates; ++Try) {
      unsigned Quarters = 2 + Try % 2;
      Setting Row = pack([&](auto &) { return Random() % 4 < Quarters; });
      size_t New = count_if(Combinations(Row),
                            [&](uint64_t C) { return !Covered.contains(C); });
      if (New > Best.first)
        Best = {New, std::move(Row)};
    }
    if (!Best.first)
      break;
    Cover(Best.second);
    Rows.push_back(std::move(Best.second));
  }
  return Rows;
}

} // namespace reconfigure::build
