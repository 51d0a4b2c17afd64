//===- Layout.h - The members of the record being written -------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_LAYOUT_H
#define RECONFIGURE_LIB_REWRITE_LAYOUT_H

#include "Rules.h"

namespace reconfigure {

struct Rules::Layout {
  struct Entry {
    std::string Key;
    llvm::StringRef Name;
    Cond When;
    /// What its variants have in common: the name, or else the place.
    std::string Room;
    unsigned Line;
    /// In a planned record, where it is written later.
    Code Text;
    /// It shares a union with the entry before it.
    bool Overlaid = false;
  };
  const Tag *Of;
  /// The record that it is an anonymous member of.
  Layout *Outer;
  std::vector<Entry> Entries;
  /// The names that it and its anonymous members have used.
  llvm::StringSet<> Names;
  /// Members that some configurations have in another order.
  std::optional<Cond> Reordered;

  Room roomOf(const Entry &Member) const;
};

} // namespace reconfigure

#endif
