//===- Change.h - What differs from a Git revision --------------*- C++ -*-===//
//
// Git is only read: the work tree and the index stay as they are. The revision
// is checked in place, with its texts standing in for the files that have
// changed.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_SINCE_CHANGE_H
#define RECONFIGURE_LIB_DRIVER_SINCE_CHANGE_H

#include "Infer/Evidence.h"
#include "llvm/Support/Error.h"

namespace reconfigure {

class Change {
public:
  /// Compares the work tree that holds \p Folder with \p Revision.
  static llvm::Expected<Change> read(llvm::StringRef Folder,
                                     llvm::StringRef Revision);

  /// By real path, the revision's text of each file that differs or is gone. A
  /// file that was renamed has it under both names.
  Overrides Before;
  /// The files that the revision lacks.
  std::set<std::string> Added;

  bool touches(llvm::StringRef File) const;
  /// Whether \p Unit, of \p Project, may read a file that has changed.
  bool reaches(const OutlinedUnit &Unit, const Outline &Project) const;
};

} // namespace reconfigure

#endif
