//===- Observations.cpp - The settings that were tried --------------------===//

#include "Learn/Observations.h"
#include "Learn/Archive.h"
#include "llvm/ADT/DenseSet.h"

using namespace llvm;

namespace reconfigure::build {

/// Past this many values, a part is taken to be no function of a few options.
static constexpr size_t MaxValues = 20;

static Part withoutValue(const Part &P) {
  return {P.What, P.Name, "", P.Section};
}

static void mark(BitVector &Bits, size_t Index) {
  if (Bits.size() <= Index)
    Bits.resize(Index + 1);
  Bits.set(Index);
}

size_t Observations::add(const Setting &Flips, const Probe &Result) {
  Sample New{Flips, Result.How == Probe::Accepted, Result.Reason, {}, false};
  for (const auto &[Made, Parts] : Result.Made.Products) {
    auto [Number, IsNew] = ProductNumbers.try_emplace(Made, Histories.size());
    if (IsNew)
      Histories.push_back({Made, Made.What == Product::Generated
                                     ? Result.Made.Texts.at(Made.Path)
                                     : ""});
    auto [List, IsNewList] = ListNumbers.try_emplace(Parts, Lists.size());
    if (IsNewList)
      Lists.push_back(Parts);
    New.Products.emplace_back(Number->second, List->second);
  }
  Samples.push_back(std::move(New));
  record(Samples.size() - 1);
  return Samples.size() - 1;
}

/// Returns whether some part has just become frozen.
bool Observations::noteValues(History &Of, ArrayRef<Part> Parts) {
  std::map<Part, SmallVector<const Part *, 1>> Alike;
  for (const Part &P : Parts)
    if (P.What == Part::Define || P.What == Part::Line)
      Alike[withoutValue(P)].push_back(&P);
  bool Froze = false;
  for (const auto &[Shape, Members] : Alike)
    if (std::vector<std::string> &Values = Of.Values[Shape];
        Members.size() == 1 && Values.size() <= MaxValues &&
        !is_contained(Values, Members[0]->Value)) {
      Values.push_back(Members[0]->Value);
      Froze |= Values.size() > MaxValues;
    }
  return Froze;
}

std::vector<unsigned> Observations::itemsOf(History &Of, ArrayRef<Part> Parts) {
  std::vector<unsigned> Items;
  std::map<Part, unsigned> Occurrences;
  for (Part P : Parts) {
    if (auto It = Of.Values.find(withoutValue(P));
        It != Of.Values.end() && It->second.size() > MaxValues)
      P.Value = It->second.front();
    auto [It, New] =
        Of.ItemNumbers.try_emplace({P, Occurrences[P]++}, Of.Items.size());
    if (New)
      Of.Items.push_back({P});
    Items.push_back(It->second);
  }
  return Items;
}

void Observations::record(size_t Index) {
  Accepted.push_back(Samples[Index].Accepted);
  for (auto [Number, List] : Samples[Index].Products) {
    History &Of = Histories[Number];
    mark(Of.In, Index);
    auto [It, New] = Of.Versions.try_emplace(List);
    mark(It->second.In, Index);
    if (New && noteValues(Of, Lists[List])) {
      for (Item &Each : Of.Items)
        Each.In.clear();
      for (auto &[Earlier, Own] : Of.Versions) {
        Own.Items = itemsOf(Of, Lists[Earlier]);
        for (unsigned Item : Own.Items)
          Of.Items[Item].In |= Own.In;
      }
    } else if (New) {
      It->second.Items = itemsOf(Of, Lists[List]);
    }
    for (unsigned Item : It->second.Items)
      mark(Of.Items[Item].In, Index);
  }
}

void Observations::accept(size_t Index) {
  const Setting &Flips = Samples[Index].Flips;
  if (std::optional<size_t> Earlier = find(Flips))
    discard(*Earlier);
  Samples[Index].Counts = true;
  Counted[Flips] = Index;
  Order.insert(partition_point(Order,
                               [&](size_t Other) {
                                 const Setting &Own = Samples[Other].Flips;
                                 return Own.size() == Flips.size()
                                            ? Own < Flips
                                            : Own.size() < Flips.size();
                               }),
               Index);
}

void Observations::discard(size_t Index) {
  if (!std::exchange(Samples[Index].Counts, false))
    return;
  Counted.erase(Samples[Index].Flips);
  erase(Order, Index);
}

std::optional<size_t> Observations::find(const Setting &Flips) const {
  auto It = Counted.find(Flips);
  return It == Counted.end() ? std::nullopt : std::optional(It->second);
}

BitVector Observations::sized(BitVector Bits) const {
  Bits.resize(Samples.size());
  return Bits;
}

Column Observations::column(Fact Of) const {
  if (Of.Product == Fact::None)
    return {BitVector(Samples.size(), true), Accepted};
  const History &Own = Histories[Of.Product];
  if (Of.Item == Fact::None)
    return {Accepted, sized(Own.In)};
  return {sized(Own.In), sized(Own.Items[Of.Item].In)};
}

std::vector<Fact> Observations::distinctFacts() const {
  std::vector<Fact> Facts{{}};
  DenseSet<std::pair<BitVector, BitVector>> Columns;
  auto Add = [&](Fact Of) {
    if (Column Values = column(Of);
        Columns.insert({Values.Known, Values.True}).second)
      Facts.push_back(Of);
  };
  for (unsigned Number = 0; Number < Histories.size(); ++Number) {
    const History &Of = Histories[Number];
    Add({Number});
    for (unsigned Item = 0; Of.Versions.size() > 1 && Item < Of.Items.size();
         ++Item)
      if (Of.Items[Item].In != Of.In)
        Add({Number, Item});
  }
  return Facts;
}

std::vector<Fact> Observations::changesBetween(size_t A, size_t B) const {
  auto Differs = [&](const BitVector &In) {
    return (A < In.size() && In[A]) != (B < In.size() && In[B]);
  };
  std::vector<Fact> Facts;
  for (unsigned Number = 0; Number < Histories.size(); ++Number) {
    const History &Of = Histories[Number];
    if (Differs(Of.In))
      Facts.push_back({Number});
    else
      for (unsigned Item = 0; Item < Of.Items.size(); ++Item)
        if (Differs(Of.Items[Item].In))
          Facts.push_back({Number, Item});
  }
  return Facts;
}

std::vector<Observations::Version>
Observations::versions(unsigned Product) const {
  std::vector<std::pair<size_t, Version>> Ranked;
  for (const Version &Own : make_second_range(Histories[Product].Versions)) {
    BitVector In = sized(Own.In);
    auto First = find_if(Order, [&](size_t Index) { return In[Index]; });
    if (First != Order.end())
      Ranked.push_back({size_t(First - Order.begin()), {Own.Items, In}});
  }
  sort(Ranked, less_first());
  std::vector<Version> Result;
  // Lists that differ only in a frozen part are one.
  for (Version &Own : make_second_range(Ranked))
    if (auto Same =
            find_if(Result, [&](auto &V) { return V.Items == Own.Items; });
        Same != Result.end())
      Same->In |= Own.In;
    else
      Result.push_back(std::move(Own));
  return Result;
}

std::vector<Fact> Observations::frozenParts() const {
  std::vector<Fact> Frozen;
  for (auto [Number, Of] : enumerate(Histories))
    for (const auto &[Shape, Values] : Of.Values)
      if (Values.size() > MaxValues) {
        Part First = Shape;
        First.Value = Values.front();
        Frozen.push_back({unsigned(Number), Of.ItemNumbers.at({First, 0})});
      }
  return Frozen;
}

static void fields(Archive &A, Sample &S) {
  A(S.Flips, S.Accepted, S.Reason, S.Products, S.Counts);
}

void fields(Archive &A, Observations &Seen) {
  std::vector<std::pair<Product, std::string>> Products;
  for (const Observations::History &Of : Seen.Histories)
    Products.emplace_back(Of.Is, Of.FirstText);
  A(Products, Seen.Lists, Seen.Samples);
  if (!A.reading())
    return;
  for (auto &[Made, Text] : Products) {
    Seen.ProductNumbers.emplace(Made, Seen.Histories.size());
    Seen.Histories.push_back({std::move(Made), std::move(Text)});
  }
  for (auto [Number, List] : enumerate(Seen.Lists))
    Seen.ListNumbers.emplace(List, Number);
  for (size_t Index = 0; Index < Seen.Samples.size(); ++Index) {
    Seen.record(Index);
    if (Seen.Samples[Index].Counts)
      Seen.accept(Index);
  }
}

} // namespace reconfigure::build
