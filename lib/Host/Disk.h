//===- Disk.h - Files in scratch folders and the cache ----------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_HOST_DISK_H
#define RECONFIGURE_LIB_HOST_DISK_H

#include "llvm/Support/Error.h"

namespace reconfigure::build {

/// Nothing if the file cannot be read.
std::optional<std::string> readFile(const llvm::Twine &Path);
/// Replaces the file in one step, and makes its folder. A file that has this
/// text already is left alone, and so keeps its time.
llvm::Error writeFile(const llvm::Twine &Path, llvm::StringRef Text);

llvm::Error createFolder(const llvm::Twine &Path);
/// Removes a file, or a folder with all in it. Links are not followed.
void removeTree(const llvm::Twine &Path);

/// 16 hexadecimal digits.
std::string hashOf(llvm::StringRef Bytes);

/// \p Path, which is \p Folder or lies below it, as seen from there.
llvm::StringRef below(llvm::StringRef Path, llvm::StringRef Folder);

} // namespace reconfigure::build

#endif
