//===- SourceTree.h - The user's files, and copies of them ------*- C++ -*-===//
//
// Many builds write among their sources, even with a build folder of their own.
// So a build only ever sees a copy, which is put back as it was between
// settings.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_HOST_SOURCETREE_H
#define RECONFIGURE_LIB_HOST_SOURCETREE_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"
#include <map>

namespace reconfigure::build {

/// Where the commands that reproduce a finding build.
constexpr llvm::StringLiteral ReproductionFolder = "build-check";

class SourceTree {
public:
  /// Leaves out version control, build folders, objects and \p Ignored.
  static llvm::Expected<SourceTree>
  scan(llvm::StringRef Root, llvm::ArrayRef<std::string> Ignored = {});
  /// Leaves out nothing. \p Root is a scratch folder.
  static SourceTree scanAll(llvm::StringRef Root);

  const std::string &root() const { return Root; }
  /// The files that are no C, from the root.
  std::vector<std::string> otherFiles() const;

  /// Makes \p Folder a copy, whatever it held.
  llvm::Error copyTo(llvm::StringRef Folder) const;

  /// Paths from the top of a copy.
  struct Changes {
    std::vector<std::string> Written, Removed;
  };
  Changes changesIn(llvm::StringRef Folder) const;

  /// Changes with the text of the build's scripts, and with the names of the
  /// sources, which a script may list by a wildcard.
  std::string buildFilesKey() const;
  /// Changes whenever any file does.
  std::string stamp() const;
  /// The last components of all that the sources #include.
  llvm::StringSet<> includedNames() const;

private:
  struct Entry {
    enum Kind : uint8_t { File, Folder, Link };
    Kind What;
    uint64_t Size = 0;
    int64_t Nanoseconds = 0;
    unsigned Mode = 0;
  };
  using Entries = std::map<std::string, Entry>;

  static std::error_code
  list(const std::string &Root, const std::string &Prefix, Entries &Found,
       llvm::function_ref<bool(const std::string &, const Entry &)> Skips);
  std::error_code copyEntry(const std::string &Name, const Entry &Original,
                            llvm::StringRef Folder) const;
  bool isIntact(const std::string &Name, const Entry &Copy) const;

  std::string Root;
  Entries Files;
};

/// Adds the last component of each #include in \p Text to \p Names.
void addIncludedNames(llvm::StringRef Text, llvm::StringSet<> &Names);

/// The files in or below \p Folder, from there. Links are not followed.
std::vector<std::string> filesBelow(llvm::StringRef Folder);

} // namespace reconfigure::build

#endif
