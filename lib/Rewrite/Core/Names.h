//===- Names.h - Names that the source does not use -------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_NAMES_H
#define RECONFIGURE_LIB_REWRITE_CORE_NAMES_H

#include "Core/Journal.h"
#include "reconfigure/Regions/Stream.h"
#include "llvm/ADT/BitVector.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/StringSaver.h"
#include <map>

namespace reconfigure::rewriting {

/// The tokens and macro names of a unit, in any configuration.
class SourceNames {
public:
  explicit SourceNames(const Stream &S);
  bool contains(llvm::StringRef Name) const {
    Word W = Words.find(Name);
    return W && W < Used.size() && Used.test(W);
  }

private:
  const Lexicon &Words;
  llvm::BitVector Used;
};

/// Makes names of the form `stem_1`.
class NameAllocator {
public:
  NameAllocator(const SourceNames &Source, Journal &Log)
      : Source(Source), Log(Log) {}

  bool isTaken(llvm::StringRef Name) const {
    return Source.contains(Name) || Generated.contains(Name);
  }
  /// A name for a copy of \p Original. A rollback frees it.
  llvm::StringRef forCopy(llvm::StringRef Original) {
    return forCopy(Original, Original);
  }
  llvm::StringRef forCopy(llvm::StringRef Original, const llvm::Twine &Stem);
  /// A name that stays taken, since the preamble may have it.
  llvm::StringRef permanent(const llvm::Twine &Stem);

  /// From names in the output to those in the source, for analyzers' messages.
  const std::map<std::string, std::string> &originals() const {
    return Originals;
  }
  void noteOriginal(llvm::StringRef Name, llvm::StringRef Original) {
    if (Name != Original)
      Originals[Name.str()] = Original;
  }

private:
  const SourceNames &Source;
  Journal &Log;
  llvm::StringSet<> Generated;
  llvm::StringMap<unsigned> Counters;
  std::map<std::string, std::string> Originals;
  llvm::BumpPtrAllocator Arena;
  llvm::UniqueStringSaver Saver{Arena};
};

} // namespace reconfigure::rewriting

#endif
