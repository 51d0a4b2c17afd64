//===- OpenWatch.h - Which files a program opens ----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_HOST_OPENWATCH_H
#define RECONFIGURE_LIB_HOST_OPENWATCH_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringRef.h"
#include <map>
#include <set>

namespace reconfigure::build {

class OpenWatch {
public:
  /// \p Names are from \p Folder.
  OpenWatch(llvm::StringRef Folder, llvm::ArrayRef<std::string> Names);
  OpenWatch(const OpenWatch &) = delete;
  ~OpenWatch();

  /// Those that any process has opened since, or that could not be watched.
  std::set<std::string> opened();

private:
  int Descriptor;
  /// Links to one file share a watch.
  std::multimap<int, std::string> Watched;
  std::set<std::string> Opened;
};

} // namespace reconfigure::build

#endif
