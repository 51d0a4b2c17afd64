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
#include "llvm/Support/MathExtras.h"

namespace reconfigure {
namespace {

/// In bits.
struct Extent {
  uint64_t Size = 0, Alignment = 8;
  friend bool operator==(const Extent &, const Extent &) = default;
};

/// Lays records out as the System V ABIs do. A result is absent where it is not
/// known.
class LayoutBuilder {
public:
  LayoutBuilder(const ChoiceTree &Tree, Scopes &Names)
      : Tree(Tree), Names(Names) {}

  Cases<Extent> extent(const Type *Ty, Cond Context) {
    if (Ty->Is == Type::Record)
      return record(Ty->Own, word::None, Context);
    if (Ty->Is != Type::Array && Ty->Is != Type::IncompleteArray)
      return {{Ty->Size, Ty->Alignment}, Ty->Size ? Context : Cond::never()};
    Cases<Extent> Result;
    for (auto [One, When] : extent(Ty->Inner, Context))
      Result.add({One.Size * Ty->Length, One.Alignment}, When);
    return Result;
  }

  /// With a \p Member, each Size is its offset.
  Cases<Extent> record(const Tag *Of, Word Member, Cond Context) {
    Cases<Placing> Attributes({}, Context);
    for (const Field &Each : Names.fields(Of))
      for (auto [Own, When] :
           Each.Facts.empty() ? Each.Placed : Cases<Placing>())
        Attributes.set(Own, When & Context);
    Cases<Extent> Result;
    for (auto [Own, When] : Attributes)
      Result.add(walk(Of, Own, Member, When));
    return Result;
  }

private:
  static constexpr size_t MostValues = 256;

  /// Adds a member to \p Record, and returns its offset.
  static uint64_t place(Extent &Record, const Tag *Of, const Field &Member,
                        const Fact &What, Extent Own, Placing How,
                        unsigned Pack) {
    uint64_t Natural = How.OfType ? How.OfType : Own.Alignment;
    uint64_t Alignment =
        std::max<uint64_t>(How.Packed ? 8 : Natural, How.Least);
    if (Pack)
      Alignment = std::min<uint64_t>(Alignment, uint64_t(Pack) * 8);
    uint64_t Offset = Of->Keyword == word::Union ? 0 : Record.Size;
    uint64_t Size = What.Width ? What.Width - 1 : Own.Size;
    if (What.Width == 1)
      Offset = llvm::alignTo(Offset, Natural);
    else if (!What.Width || How.Least ||
             (!How.Packed && !Pack && Offset % Alignment + Size > Own.Size))
      Offset = llvm::alignTo(Offset, Alignment);
    Record.Size = std::max(Record.Size, Offset + Size);
    if (!Member.Padding)
      Record.Alignment = std::max(Record.Alignment, Alignment);
    return Offset;
  }

  Cases<Extent> walk(const Tag *Of, Placing Whole, Word Wanted, Cond Context) {
    Cases<Extent> SoFar({}, Context), Result;
    for (const Field &Member : Names.fields(Of)) {
      Cases<Extent> Next = SoFar.within(!Member.Facts.domain());
      auto Add = [&](const Fact &What, Placing How, unsigned Pack, Cond When) {
        How.Packed |= Whole.Packed;
        Cases<Extent> Inner;
        if (Wanted && Member.Name == Wanted)
          Inner.add(Extent(), When);
        else if (Wanted && !Member.Name && !Member.Padding)
          Inner = record(What.Ty->Own, Wanted, When);
        for (auto [Own, Sized] : extent(What.Ty, When))
          for (auto [Record, Both] : SoFar.within(Sized)) {
            Extent After = Record;
            uint64_t Offset = place(After, Of, Member, What, Own, How, Pack);
            Next.add(After, Both - Inner.domain());
            for (auto [Within, Found] : Inner)
              Result.add({Offset + Within.Size}, Found & Both);
          }
      };
      Cases<Placing> Placed = Member.Placed;
      Placed.add(Placing(), !Placed.domain());
      for (auto [What, Present] : Member.Facts.within(SoFar.domain()))
        for (auto [How, Plain] : Placed.within(Present))
          for (auto [Pack, When] : Tree.packing(Member.At).within(Plain))
            Add(*What, How, Pack, When);
      if (Next.size() + Result.size() > MostValues)
        return {};
      SoFar = std::move(Next);
    }
    for (auto [Record, When] : Wanted ? Cases<Extent>() : SoFar) {
      uint64_t Alignment = std::max<uint64_t>(Record.Alignment, Whole.Least);
      Result.add({llvm::alignTo(Record.Size, Alignment), Alignment}, When);
    }
    return Result;
  }

  const ChoiceTree &Tree;
  Scopes &Names;
};

} // namespace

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
  LayoutBuilder Records(Tree, Names);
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
