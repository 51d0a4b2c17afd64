//===- TextFile.h - Reading the files that users write ----------*- C++ -*-===//
//
// Models, settings and databases are all read here, so that a byte-order mark,
// UTF-16 or CRLF makes no difference to any of their parsers.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_TEXTFILE_H
#define RECONFIGURE_MODEL_TEXTFILE_H

#include "llvm/ADT/StringRef.h"
#include "llvm/Support/Error.h"
#include <string>
#include <vector>

namespace reconfigure {

struct TextFile {
  std::string Name;
  /// Without a byte-order mark. Lines end in a line feed.
  std::string Text;

  static llvm::Expected<TextFile> read(llvm::StringRef Path);
  static llvm::Expected<TextFile> decode(llvm::StringRef Name,
                                         llvm::StringRef Bytes);

  /// Line N is element N - 1.
  std::vector<llvm::StringRef> lines() const;
  /// "model.txt:12".
  std::string origin(size_t Line) const;
  llvm::Error error(size_t Line, const llvm::Twine &Cause) const;
};

/// Whether \p Text could name a macro.
bool isIdentifier(llvm::StringRef Text);

/// \p Path made absolute against \p Folder, or else against the working
/// directory, and without dots.
std::string absolutePath(llvm::StringRef Path, llvm::StringRef Folder = "");
/// Also without symbolic links, if the file exists.
std::string realPath(llvm::StringRef Path);
/// Whether \p Path is \p Folder or lies below it. Both are absolute.
bool isWithin(llvm::StringRef Path, llvm::StringRef Folder);

} // namespace reconfigure

#endif
