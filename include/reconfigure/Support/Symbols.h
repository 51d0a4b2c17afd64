//===- Symbols.h - What units must agree on ---------------------*- C++ -*-===//
//
// Rewrite describes a unit's external names and shared records. Link turns the
// descriptions of all units into a LinkPlan, and the units that the plan
// concerns are rewritten again under it, until it no longer changes.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_SUPPORT_SYMBOLS_H
#define RECONFIGURE_SUPPORT_SYMBOLS_H

#include "reconfigure/Logic/Formula.h"

namespace reconfigure {

/// A place in the original source. File is absolute, without dots.
struct Place {
  std::string File;
  unsigned Line = 0, Column = 0;
  friend auto operator<=>(const Place &, const Place &) = default;
};

/// One definition of an external name in the output.
struct SymbolDefinition {
  Formula When;
  /// The name that the linker sees.
  std::string LinkName;
  /// Weak or common: it yields to another definition without an error.
  bool Weak = false;
  Place Where;
};

struct Symbol {
  std::string Name;
  std::vector<SymbolDefinition> Definitions;
  /// When the variant refers to it. Constant-dead code does not count.
  Formula Used = Formula::truth(false);
  Place FirstUse;
  /// The output refers to it, if only in code that is dead in every variant.
  bool Referenced = false;
  /// A system header declares it, or Clang knows it as a library function.
  bool System = false;
  /// The identifiers by which the output takes it from another file.
  std::vector<std::string> Imports;
  /// The part of Used in which it links without a definition.
  Formula Weak = Formula::truth(false);
  /// The unit declares it as a function.
  bool Function = false;
  /// The text of an `asm` in the unit has this word.
  bool InAssembly = false;
  /// Name is the `asm` label of what the source calls by another.
  bool Labelled = false;
  /// When the unit declares it as thread-local.
  Formula PerThread = Formula::truth(false);
  /// The header that makes it a System name, unless that is under /usr.
  std::string Header;
  /// For a linker that discards what nothing reaches: the unit's external
  /// definitions that lead to a use, and when. An empty name is for what is
  /// always kept.
  std::vector<std::pair<std::string, Formula>> Users;
};

/// An object in a section that `__start_` and `__stop_` can walk.
struct SectionEntry {
  std::string Section, Name;
  Place Where;
  /// Some configurations lack it.
  bool Optional = false;
  /// The unit uses it by name.
  bool Named = false;
  bool External = false;

  /// How the program may differ from a variant; empty if it does not.
  /// \p Walked says that the program gathers the table, and \p Varies that some
  /// entry of it is optional.
  std::string caveat(bool Walked, bool Varies) const {
    if (!Walked)
      return Optional
                 ? "'" + Name + "' is in its section in every configuration"
                 : "";
    return Varies && Named ? "'" + Name +
                                 "' is used by name, but a walk over its "
                                 "section may find a copy of it"
                           : "";
  }
};

/// The C library calls these by name, and so gets a program's own.
inline bool isAllocator(llvm::StringRef Name) {
  return Name == "malloc" || Name == "calloc" || Name == "realloc" ||
         Name == "free";
}

/// What a member of a record takes, in bytes.
struct MemberStorage {
  std::string Name;
  uint64_t Size = 0, Alignment = 1;
  unsigned Line = 0;
  /// A macro may give the member other names, to make it private, say. A unit
  /// lists those on its line that it never has beside this one.
  std::vector<std::string> OtherNames;

  bool holds(llvm::StringRef Member) const {
    return Name == Member || llvm::is_contained(OtherNames, Member);
  }
  friend bool operator==(const MemberStorage &A, const MemberStorage &B) {
    return A.Name == B.Name && A.Size == B.Size && A.Alignment == B.Alignment;
  }
};

/// The name of MemberStorage in release 0.1.
using Room [[deprecated("use MemberStorage")]] = MemberStorage;

/// A record whose layout varies, or that may reach another unit.
struct SharedRecord {
  /// FILE:NAME, where FILE is the same for every link to the file or copy of
  /// it.
  std::string Key;
  /// The unit observes the layout, and so asks for exact copies.
  bool Seen = false;
  /// The output has exact copies rather than one merged record.
  bool Exact = false;
  /// Equal in two units if their merged records are.
  std::string Layout;
  Place Where;
  /// Layout tells the copies of a member's type apart only by number. For each
  /// such member: when it is used, and when the record is there without it.
  std::vector<std::pair<Formula, Formula>> Choices;
  /// For each member, the largest of its variants in the output.
  std::vector<MemberStorage> Rooms;
  /// It is laid out by LinkPlan::Rooms.
  bool Planned = false;
  /// It has more layouts than may be copied.
  bool TooMany = false;
  /// Hashes of its access paths, such as a function that takes it. Records that
  /// share one are the same to the program, though other files define them.
  std::vector<uint64_t> Routes;

  /// In a program that runs, every unit has a record's true layout. Only one
  /// that is passed whole is described, with all its storage as one member.
  bool isPassed() const { return Rooms.size() == 1 && Rooms[0].Name.empty(); }
};

struct LinkPlan {
  struct Provider {
    Formula When;
    std::string LinkName;
  };
  /// For a name that cannot stay one symbol, each of its definitions in the
  /// program. The conditions are disjoint. Where none holds, the name itself is
  /// used, and so comes from a library.
  std::map<std::string, std::vector<Provider>> Dispatched;
  /// Names that nothing may define. References to them are made weak when the
  /// units are written.
  std::set<std::string> Weak;
  /// Records that every unit copies exactly, if the limit allows.
  std::set<std::string> ExactRecords;
  /// Records that the units merged differently, each having only the members of
  /// its own configurations. All give each member this storage, in this order.
  std::map<std::string, std::vector<MemberStorage>> Rooms;
};

} // namespace reconfigure

#endif
