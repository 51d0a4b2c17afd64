//===- Observations.h - The settings that were tried ------------*- C++ -*-===//
//
// A table with a row for each setting, a sample, and a column for each fact:
// that the setting is accepted, that it makes a product, and that the product
// has a part.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_OBSERVATIONS_H
#define RECONFIGURE_LIB_BUILD_LEARN_OBSERVATIONS_H

#include "Learn/Prober.h"
#include "llvm/ADT/BitVector.h"

namespace reconfigure::build {

class Archive;

struct Sample {
  Setting Flips;
  bool Accepted = false;
  /// Why it was not.
  std::string Reason;
  /// The number of each product, and of its list of parts.
  std::vector<std::pair<unsigned, unsigned>> Products;
  /// Rules must agree with it.
  bool Counts = true;
};

struct Fact {
  static constexpr unsigned None = ~0U;
  /// Without a product, it is that the setting is accepted. Without an item, it
  /// is that the product is made.
  unsigned Product = None, Item = None;
  friend auto operator<=>(const Fact &, const Fact &) = default;
};

/// A bit for each sample. A part is unknown where its product is not made.
struct Column {
  llvm::BitVector Known, True;
};

class Observations {
public:
  /// Gives the index of the new sample, which does not count yet.
  size_t add(const Setting &Flips, const Probe &Result);
  /// Has the sample count, in place of any other of its setting.
  void accept(size_t Index);
  void discard(size_t Index);

  llvm::ArrayRef<Sample> samples() const { return Samples; }
  /// The sample of this setting that counts.
  std::optional<size_t> find(const Setting &Flips) const;
  /// The samples that count, by their number of flips.
  llvm::ArrayRef<size_t> smallestFirst() const { return Order; }

  Column column(Fact Of) const;
  /// One fact for each different column, except those of parts that their
  /// product always has.
  std::vector<Fact> distinctFacts() const;
  /// The facts that differ between two samples that were accepted.
  std::vector<Fact> changesBetween(size_t A, size_t B) const;

  size_t items(unsigned Product) const {
    return Histories[Product].Items.size();
  }
  size_t products() const { return Histories.size(); }
  const Product &product(unsigned Index) const { return Histories[Index].Is; }
  const Part &part(Fact Of) const {
    return Histories[Of.Product].Items[Of.Item].Is;
  }
  /// The generated file as it was first seen.
  const std::string &firstText(unsigned Product) const {
    return Histories[Product].FirstText;
  }

  /// One way in which a product was made.
  struct Version {
    std::vector<unsigned> Items;
    llvm::BitVector In;
  };
  /// Those of samples that count, the smallest setting's first.
  std::vector<Version> versions(unsigned Product) const;

  /// The parts that had too many values to follow, such as a date or a list of
  /// all options, and are taken to keep their first.
  std::vector<Fact> frozenParts() const;

  friend void fields(Archive &A, Observations &Seen);

private:
  struct Item {
    Part Is;
    llvm::BitVector In;
  };
  struct History {
    Product Is;
    std::string FirstText;
    llvm::BitVector In;
    std::vector<Item> Items;
    /// A part can occur several times in a list, and each time is an item.
    std::map<std::pair<Part, unsigned>, unsigned> ItemNumbers;
    /// For the number of a list, its items and its samples.
    std::map<unsigned, Version> Versions;
    /// For a part without its value, the values in the order of their arrival.
    std::map<Part, std::vector<std::string>> Values;
  };

  void record(size_t Index);
  bool noteValues(History &Of, llvm::ArrayRef<Part> Parts);
  std::vector<unsigned> itemsOf(History &Of, llvm::ArrayRef<Part> Parts);
  llvm::BitVector sized(llvm::BitVector Bits) const;

  std::vector<Sample> Samples;
  std::vector<std::vector<Part>> Lists;
  std::vector<History> Histories;
  std::map<std::vector<Part>, unsigned> ListNumbers;
  std::map<Product, unsigned> ProductNumbers;
  std::map<Setting, size_t> Counted;
  std::vector<size_t> Order;
  llvm::BitVector Accepted;
};

} // namespace reconfigure::build

#endif
