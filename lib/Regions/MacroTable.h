//===- MacroTable.h - What each name means, by configuration ----*- C++ -*-===//
//
// A feature is nothing but a name's first entry in this table, so the table
// also decides which names are features.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REGIONS_MACROTABLE_H
#define RECONFIGURE_LIB_REGIONS_MACROTABLE_H

#include "Environment.h"
#include "reconfigure/Logic/Space.h"
#include "reconfigure/Regions/Stream.h"
#include "llvm/ADT/MapVector.h"

namespace reconfigure {

/// What one pass learns about the macros that are tested. It can learn too late
/// that a name varies, or that it does not; the next pass then knows.
struct Discovery {
  struct Verdict {
    bool Varies;
    std::string Reason;
  };
  llvm::DenseMap<Word, Verdict> Known;
  bool Stale = false;
};

class MacroTable {
public:
  using Definitions = Cases<Macro *>;
  /// Where the reader is.
  enum class Zone : uint8_t { Compiler, Flags, System, Forced, User };

  MacroTable(const Family &F, Space &Valid, Lexicon &Words, Environment &Env,
             Stream &Out, Discovery &Found);

  void enter(Zone Z, bool Held) {
    Where = Z;
    Holding = Held;
  }

  /// From here on \p Names have a meaning for each side. That so far is
  /// Clang's.
  void partSides(llvm::ArrayRef<llvm::StringRef> Names, const GCCTraits &GCC);
  void takeSide(bool Clangs);
  bool onGCCSide() const { return !OtherSide.empty() && !OnClangSide; }

  /// Null if the name has never been a macro.
  const Definitions *lookup(Word Name, Cond When) {
    if (Name < States.size() && States[Name] == Plain)
      return nullptr;
    return find(Name, When);
  }
  /// A conditional tests \p Name. \p Default says why it is no feature, if the
  /// conditional's own form shows that.
  void test(Word Name, const Place &At, llvm::StringRef Default = "");
  /// A Boolean feature is followed by arguments.
  void called(Word Name);
  /// Whether features decide the name's value, or whether it is defined. They
  /// do not where they only hold the code that defines it and tests it:
  ///
  ///     #ifdef NET
  ///     #define NET_DEBUG 0
  ///     #if NET_DEBUG
  bool varies(Word Name, Cond When, bool AsValue) const;
  /// A conditional that features decide defines \p Name.
  void switched(Word Name) { entry(Name).Switched = true; }

  Macro *define(Macro Definition, Cond When);
  /// Returns whether some configuration keeps a definition.
  bool undefine(Word Name, Cond When);
  void push(Word Name, Cond When);
  /// Returns what the name means afterwards.
  Definitions pop(Word Name, Cond When);

  /// Since the last call, what system headers have read of the user's macros.
  std::vector<Need> takeSystemNeeds();
  void finish();

private:
  struct Entry {
    Definitions Now;
    /// For push_macro: the saved definitions, and how many each configuration
    /// has saved.
    std::vector<Definitions> Saved;
    Cases<unsigned> Depth;
    llvm::SmallVector<Macro *, 1> All;
    bool Varies = false;
    /// The user's files or a feature have given it a meaning.
    bool User = false;
    bool Discovered = false, Surveyed = false, Switched = false;
    /// The build defines it, though it is a feature.
    bool Shadowed = false;
    Zone FirstZone = Zone::User;
    /// When the source has defined it.
    Cond Defined;
  };
  enum : uint32_t { Unseen, Plain, FirstEntry };

  const Definitions *find(Word Name, Cond When);
  uint32_t &state(Word Name);
  Entry &entry(Word Name);
  void classify(Word Name);
  bool isFeature(Word Name) const;
  /// Null if the survey has no verdict, or the model overrules it.
  const Family::Verdict *surveyed(llvm::StringRef Name) const;
  bool isFixed(llvm::StringRef Name) const;
  void makeFeature(Word Name);
  void derive(Word Name, llvm::ArrayRef<FeatureModel::Definition> Cases);
  void settle(Word Name, bool Varies, llvm::StringRef Reason);
  Discovery::Verdict judge(Word Name, llvm::StringRef Default);
  void changed(Entry &E);
  void defineBuiltin(llvm::StringRef Name, Macro::Builtin Special);

  const Family &F;
  Space &Valid;
  Lexicon &Words;
  Environment &Env;
  Stream &Out;
  Discovery &Found;
  Zone Where = Zone::Compiler;
  bool Holding = false, OnClangSide = false;
  /// What the sided macros mean on the side that is not being read.
  std::vector<std::pair<Word, Definitions>> OtherSide;

  /// By word: Unseen, Plain, or an index into Entries plus FirstEntry.
  std::vector<uint32_t> States;
  std::deque<Entry> Entries;
  llvm::DenseMap<Word, size_t> TestedIndex;
  llvm::MapVector<Word, const Macro *> SystemNeeds;
};

} // namespace reconfigure

#endif
