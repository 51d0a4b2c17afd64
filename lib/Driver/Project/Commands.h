//===- Commands.h - The commands behind -p ----------------------*- C++ -*-===//
//
// -p names a compile_commands.json, a compile_flags.txt, or a folder with one.
// The second, and commands for files that a database lacks, come from
// libTooling. The first is read by parseDatabase(), since libTooling's reader
// names no line in its errors, and refuses keys that it does not know.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_COMMANDS_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_COMMANDS_H

#include "Session.h"
#include "reconfigure/Driver/Database.h"

namespace reconfigure {

/// With a compile_flags.txt, these are for the sources on the command line, or
/// else for all C files in and below its folder.
llvm::Expected<std::vector<BuildCommand>> readCommands(Session &S);

/// The folders that \p Flags add to the search for headers, as absolute paths.
std::vector<std::string> includeFolders(llvm::ArrayRef<std::string> Flags,
                                        llvm::StringRef Directory);

struct InferredCommand {
  BuildCommand Build;
  /// Such as "inferred from /src/net.c".
  std::string Origin;
};

/// A command for \p File, from the one of \p Known that is most like it.
llvm::Expected<InferredCommand> inferCommand(llvm::ArrayRef<BuildCommand> Known,
                                             llvm::StringRef File);

} // namespace reconfigure

#endif
