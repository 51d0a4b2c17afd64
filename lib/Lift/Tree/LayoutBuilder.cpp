//===- LayoutBuilder.cpp - Sizes and offsets in all variants --------------===//

#include "Tree/LayoutBuilder.h"
#include "llvm/Support/MathExtras.h"

namespace reconfigure {

Placement Placement::of(const MemberForm &Form, Extent Own) {
  const Placing &How = Form.How;
  auto Limited = [&](uint64_t Alignment) {
    return Form.Pack ? std::min(Alignment, uint64_t(Form.Pack) * 8) : Alignment;
  };
  uint64_t Natural = How.OfType ? How.OfType : Own.Alignment;
  uint64_t Alignment =
      Limited(std::max<uint64_t>(How.Packed ? 8 : Natural, How.Least));
  if (!Form.What.Width)
    return {Own.Size, Alignment, Alignment};
  bool Counts = !Form.Member.Padding || How.Aligns;
  if (Form.What.Width == 1)
    return {0, Natural, Counts ? Natural : 8};
  Placement Bits{Form.What.Width - 1, How.Least ? Limited(How.Least) : 1,
                 Counts ? Alignment : 8};
  if (!How.Packed && !Form.Pack) {
    Bits.Boundary = Alignment;
    Bits.Unit = Own.Size;
  }
  return Bits;
}

uint64_t Placement::addTo(Extent &Record, const Tag *Of) const {
  uint64_t Offset =
      Of->Keyword == word::Union ? 0 : llvm::alignTo(Record.Size, Alignment);
  if (Boundary && Offset % Boundary + Size > Unit)
    Offset = llvm::alignTo(Offset, Boundary);
  Record.Size = std::max(Record.Size, Offset + Size);
  Record.Alignment = std::max(Record.Alignment, OfRecord);
  return Offset;
}

LayoutBuilder::LayoutBuilder(const ChoiceTree &Tree, size_t MostValues,
                             FieldsOf Given)
    : Tree(Tree), MostValues(MostValues), Fields(std::move(Given)) {
  if (!Fields)
    Fields = [&Tree](const Tag *Of) { return Tree.fields(Of); };
}

Cases<Extent> LayoutBuilder::extent(const Type *Ty, Cond Context) const {
  if (Ty->Is == Type::Record && !Ty->Size)
    return record(Ty->Own, word::None, Context);
  if (Ty->Is != Type::Array && Ty->Is != Type::IncompleteArray)
    return {{Ty->Size, Ty->Alignment}, Ty->Size ? Context : Cond::never()};
  Cases<Extent> Result;
  for (auto [One, When] : extent(Ty->Inner, Context))
    Result.add({One.Size * Ty->Length, One.Alignment}, When);
  return Result;
}

Cases<Placing> LayoutBuilder::attributes(const Tag *Of, Cond Context) const {
  Cases<Placing> All({}, Context);
  for (const Field &Each : Fields(Of))
    if (Each.Facts.empty())
      for (auto [Own, When] : Each.Placed)
        All.set(Own, When & Context);
  return All;
}

std::vector<MemberForm>
LayoutBuilder::forms(const Field &Member,
                     const Cases<Placing> &Attributes) const {
  std::vector<MemberForm> All;
  Cases<Placing> Placed = Member.Placed;
  Placed.add(Placing(), !Placed.domain());
  for (auto [Whole, Context] : Attributes)
    for (auto [What, Present] : Member.Facts.within(Context))
      for (auto [How, Plain] : Placed.within(Present))
        for (auto [Pack, When] : Tree.packing(Member.At).within(Plain))
          All.emplace_back(MemberForm{Member, *What, How, Pack, When})
              .How.Packed |= Whole.Packed;
  return All;
}

static Extent finished(Extent Record, const Placing &Whole) {
  uint64_t Alignment = std::max<uint64_t>(Record.Alignment, Whole.Least);
  return {llvm::alignTo(Record.Size, Alignment), Alignment};
}

Cases<Extent> LayoutBuilder::record(const Tag *Of, Word Wanted,
                                    Cond Context) const {
  Cases<Placing> Attributes = attributes(Of, Context);
  Cases<Extent> SoFar({}, Context), Result;
  for (const Field &Member : Fields(Of)) {
    Cases<Extent> Next = SoFar.within(!Member.Facts.domain());
    for (const MemberForm &Form : forms(Member, Attributes)) {
      Cases<Extent> Inner;
      if (Wanted && Member.Name == Wanted)
        Inner.add(Extent(), Form.When);
      else if (Wanted && !Member.Name && !Member.Padding)
        Inner = record(Form.What.Ty->Own, Wanted, Form.When);
      for (auto [Own, Sized] : extent(Form.What.Ty, Form.When))
        for (auto [Record, Both] : SoFar.within(Sized)) {
          Extent After = Record;
          uint64_t Offset = Placement::of(Form, Own).addTo(After, Of);
          Next.add(After, Both - Inner.domain());
          for (auto [Within, Found] : Inner)
            Result.add({Offset + Within.Size}, Found & Both);
        }
    }
    if (Next.size() + Result.size() > MostValues)
      return {};
    if ((SoFar = std::move(Next)).empty())
      break;
  }
  if (!Wanted)
    for (auto [Whole, Own] : Attributes)
      for (auto [Record, When] : SoFar.within(Own))
        Result.add(finished(Record, Whole), When);
  return Result;
}

Extent LayoutBuilder::bound(const Type *Ty, Cond Context) const {
  if (Ty->Is == Type::Record && !Ty->Size)
    return bound(Ty->Own, Context);
  if (!Ty->isArray())
    return {Ty->Size, std::max<uint64_t>(Ty->Alignment, 8)};
  Extent One = bound(Ty->Inner, Context);
  return {One.Size * Ty->Length, One.Alignment};
}

// A member that starts no earlier ends no earlier, so the record with the
// largest form of every member bounds them all.
Extent LayoutBuilder::bound(const Tag *Of, Cond Context) const {
  Extent Most;
  auto Reach = [&](Extent Other) {
    Most = {std::max(Most.Size, Other.Size),
            std::max(Most.Alignment, Other.Alignment)};
  };
  Cases<Extent> Known = record(Of, word::None, Context);
  if (Known.domain() == Context) {
    for (auto [Own, When] : Known)
      Reach(Own);
    return finished(Most, {});
  }
  Cases<Placing> Attributes = attributes(Of, Context);
  for (const Field &Member : Fields(Of)) {
    const Extent Before = Most;
    for (const MemberForm &Form : forms(Member, Attributes)) {
      Extent After = Before;
      Placement::of(Form, bound(Form.What.Ty, Form.When)).addTo(After, Of);
      Reach(After);
    }
  }
  for (auto [Whole, When] : Attributes)
    Most = finished(Most, Whole);
  return Most;
}

} // namespace reconfigure
