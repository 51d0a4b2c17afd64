//===- Layouts.cpp - Sizes and offsets that a constant depends on ---------===//
//
// While a record has few layouts, Clang is shown each of them. Past that, its
// sizes and offsets are worked out here, for they are often still few:
//
//     _Static_assert(offsetof(struct page, count) == 48, "");
//
// Every parse checks that work. Where it disagrees with Clang, or the values
// are many too, one value is taken for all, with a caveat.
//
//===----------------------------------------------------------------------===//

#include "Covers.h"
#include "Tree/LayoutBuilder.h"

namespace reconfigure {

/// A number for each way in which the record is laid out, if they are few.
std::optional<Coverer::Answers> Coverer::layout(const Tag *Of, Cond Context) {
  Answers Result(1, Context);
  auto Refine = [&](const Answers &By) {
    Answers Finer = Result.within(!By.domain());
    for (auto [Before, When] : Result)
      for (auto [Answer, Also] : By)
        Finer.add(llvm::hash_combine(Before, Answer) | 1, When & Also);
    Result = std::move(Finer);
    return Result.size() <= MostLayouts;
  };
  for (const Field &Member : Names.fields(Of)) {
    Answers Own;
    for (auto [What, Present] : Member.Facts.within(Context)) {
      const Tag *Held = What->Ty->held();
      std::optional<Answers> Inner =
          Held ? layout(Held, Present) : Answers(1, Present);
      if (!Inner)
        return std::nullopt;
      for (auto [Answer, When] : *Inner)
        for (auto [Alignment, Packed] : Tree.packing(Member.At))
          Own.add(llvm::hash_combine(Member.Name, What, Answer, Alignment),
                  When & Packed);
    }
    if (!Refine(Own))
      return std::nullopt;
  }
  return Result;
}

/// The value of a Size that Clang is not asked for, where it is known.
Value Coverer::measure(const Node &N, const Observation &O, Cond Context) {
  LayoutBuilder Records(Tree, LayoutBuilder::ManyValues,
                        [&](const Tag *Of) { return Names.fields(Of); });
  llvm::StringRef Keyword = S.spelling(N.Parts[0].Token);
  Cases<uint64_t> Bits;
  if (O.Owners.empty()) {
    for (auto [Own, When] : Records.extent(O.Measured, Context))
      Bits.add(Keyword == "sizeof" ? Own.Size : Own.Alignment, When);
  } else if (!N.slot(0)) {
    Bits.add(0, Context);
    const Tag *const *Owner = O.Owners.begin();
    for (const Part &P : N.Parts) {
      if (P.Does != Role::Member)
        continue;
      Cases<uint64_t> Outer = std::exchange(Bits, {});
      for (auto [Step, When] : Records.record(*Owner++, text(P.Token), Context))
        for (auto [Offset, Both] : Outer)
          Bits.add(Offset + Step.Size, When & Both);
    }
  }

  if (const auto *Shown = N.Fresh ? Bits.at(Latest->Source.At) : nullptr;
      Shown && N.Fresh->Constant != int64_t(Shown->Value / 8))
    Mismeasured.insert(&N);
  Value Result;
  for (auto [Each, When] : Mismeasured.contains(&N) ? Cases<uint64_t>() : Bits)
    Result.set({Integer(int64_t(Each / 8)), When, /*Layout=*/true}, When);
  return Result;
}

} // namespace reconfigure
