//===- Stored.h - A unit's result in a file ---------------------*- C++ -*-===//
//
// The cache, a shard and the plugin all leave units in this one form. A stored
// unit is used again only if its job is the same, every file that it read is
// the same, and no header has appeared that would be found first. It has a
// checksum and is written in one step, so a damaged one is merely done again.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_STORED_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_STORED_H

#include "reconfigure/Driver/Database.h"
#include "reconfigure/Driver/Options.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/Support/Chrono.h"
#include "llvm/Support/FileSystem/UniqueID.h"

namespace reconfigure {

struct StoredUnit {
  /// What jobKey() gave, and what InputStamps::stamp() gave.
  std::string Key, Stamp;
  /// From storeUnit().
  std::string Result;

  // The rest is for --merge.
  std::string Id;
  BuildCommand Build;
  std::vector<Argument> Arguments;
  /// The files that were named on the command line.
  std::vector<std::string> Sources;
  /// Where it was read from. This is not stored.
  std::string Path;

  std::string encode() const;
  /// Fails on damage. What another version stored has no key, so it is done
  /// again from its command and options.
  static llvm::Expected<StoredUnit> decode(llvm::StringRef Bytes);
};

constexpr llvm::StringLiteral StoredExtension = ".reconfigure";

/// 32 hexadecimal digits.
std::string digest(llvm::StringRef Bytes);

/// Stands for all of a family that a unit's result can depend on.
std::string familyKey(const Family &F);
/// The same for a job, given its family's key.
std::string jobKey(const UnitJob &Job, llvm::StringRef FamilyKey);

/// The state of the files that units read. Each is looked at once.
class InputStamps {
public:
  /// Changes whenever \p Cmd would no longer read what \p Result was made from.
  std::string stamp(const Command &Cmd, const UnitResult &Result);
  /// Changes with the text of any of these files, and with which of them are
  /// one.
  std::string contents(llvm::ArrayRef<std::string> Paths);
  /// Whether a file was changed after this run began, so that it is unknown
  /// which version was read.
  bool changedMeanwhile(llvm::ArrayRef<std::string> Paths) const;

private:
  struct File {
    std::string Digest;
    llvm::sys::fs::UniqueID Id{};
    /// The headers that it asks for with __has_include.
    std::vector<std::string> Probes;
  };
  const File &read(llvm::StringRef Path);
  bool exists(llvm::StringRef Folder, llvm::StringRef Name);

  llvm::StringMap<File> Contents;
  llvm::StringMap<bool> Existing;
  llvm::sys::TimePoint<> Start = std::chrono::system_clock::now();
};

} // namespace reconfigure

#endif
