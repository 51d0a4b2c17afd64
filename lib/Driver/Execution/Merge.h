//===- Merge.h - The options of stored units --------------------*- C++ -*-===//
//
// A merge has the command line that made its units, followed by its own. It
// reads the settings afresh, from where a single run would.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_EXECUTION_MERGE_H
#define RECONFIGURE_LIB_DRIVER_EXECUTION_MERGE_H

#include "Project/Project.h"

namespace reconfigure {

/// What a shard or the plugin stores of its options.
std::vector<Argument> argumentsForMerge(const Options &Opts);
/// Reads the --merge folders, and takes on the options that made their units.
/// \p Words, the command line, override those.
llvm::Error prepareMerge(Session &S, Project &P,
                         llvm::ArrayRef<const char *> Words);

llvm::Expected<StoredUnit> readStoredUnit(llvm::StringRef Path);

} // namespace reconfigure

#endif
