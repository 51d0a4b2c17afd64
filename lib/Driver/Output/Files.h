//===- Files.h - Checking sources and writing outputs -----------*- C++ -*-===//
//
// Every file is written through OutputFiles, which knows the run's inputs. So
// no input is ever replaced, and no output is ever seen half written.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_OUTPUT_FILES_H
#define RECONFIGURE_LIB_DRIVER_OUTPUT_FILES_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/FileSystem/UniqueID.h"
#include <map>

namespace reconfigure {

/// Fails unless \p Path is a readable file of text that Clang can decode.
llvm::Error checkSource(llvm::StringRef Path);

/// Makes its parents too, with the permissions that the umask allows.
std::error_code makeFolder(llvm::StringRef Path);

/// Replaces \p Path in one step, and makes its folder. "-" is standard output.
llvm::Error writeAtomically(llvm::StringRef Path, llvm::StringRef Text);

class OutputFiles {
public:
  void addInput(llvm::StringRef Path);
  void addInputs(llvm::ArrayRef<std::string> Paths);
  /// Fails if \p Path is an input, under any name.
  llvm::Error check(llvm::StringRef Path) const;
  /// Also fails if \p Path was written before.
  llvm::Error write(llvm::StringRef Path, llvm::StringRef Text);
  /// Writes JSON or HTML. A run that failed has not seen all its inputs, so
  /// this replaces no source file at all.
  llvm::Error writeResults(llvm::StringRef Path, llvm::StringRef Text);

private:
  llvm::StringSet<> Seen, Written;
  std::map<llvm::sys::fs::UniqueID, std::string> Inputs;
};

} // namespace reconfigure

#endif
