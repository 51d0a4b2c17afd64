//===- Members.h - The members of the record being written ------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_RULES_MEMBERS_H
#define RECONFIGURE_LIB_REWRITE_RULES_MEMBERS_H

#include "Pass.h"

namespace reconfigure::rewriting {

/// Two variants of a member are one in the output if their keys are equal.
struct MemberKey {
  /// Its name, type, width and semantic attributes.
  std::string Text;
  bool IsArray = false, IsFlexibleArray = false;
  /// Its type mentions a tag that has copies, which Text tells apart by number.
  bool NamesCopy = false;

  /// Text, without the tags' own numbers, which differ from unit to unit.
  std::string portable() const;
  friend bool operator==(const MemberKey &, const MemberKey &) = default;
};

class MemberList {
public:
  struct Entry {
    MemberKey Key;
    llvm::StringRef Name;
    Cond When;
    /// What its variants have in common: the name, or else the place.
    std::string Storage;
    unsigned Line;
    /// In a record that Link has laid out, its text, which is written later.
    Code Text;
    /// It shares a union with the entry before it.
    bool Overlaid = false;
    /// In a record that is laid out at run time.
    MemberView View;
  };

  /// \p Outer is the record that this one is an anonymous member of, if any.
  MemberList(Pass &P, const Tag *Of, MemberList *Outer)
      : P(P), Of(Of), Outer(Outer) {}

  bool hasViews() const { return P.Unit.Records.isRunTime(Of); }
  llvm::ArrayRef<Entry> entries() const { return Entries; }
  /// Where members come in another order than the entries, if anywhere.
  std::optional<Cond> reordered() const { return Reordered; }

  /// Adds a member. Null if other configurations have given it already.
  Entry *add(Word Name, TokenId At, const MemberKey &Key, Cond When);
  /// Makes each union of variants one entry without a name. False if none.
  bool foldUnions();
  /// For RecordLayout::Members.
  std::vector<std::pair<std::string, MemberStorage>> describe() const;
  /// Writes the entries into the storage that Link gives them, and describes
  /// that. Each has the same size in every unit, even one that lacks the
  /// member:
  ///
  ///     union { char reconfigure_room_1[8]; int *next; long *next_1; };
  std::vector<std::pair<std::string, MemberStorage>>
  emitLinked(std::vector<MemberStorage> Linked) const;

private:
  llvm::StringRef uniqueName(Word Name);
  MemberView newView(llvm::StringRef Member);
  MemberStorage storageOf(const Entry &Member) const;

  Pass &P;
  const Tag *const Of;
  MemberList *const Outer;
  std::vector<Entry> Entries;
  /// The names that it and its anonymous members have used.
  llvm::StringSet<> Names;
  std::optional<Cond> Reordered;
};

} // namespace reconfigure::rewriting

#endif
