//===- Database.h - The build's commands ------------------------*- C++ -*-===//
//
// A build's command is written for its own compiler and names its own outputs.
// Two things are made of it: a Command that Clang accepts, and the command that
// compiles the rewritten unit in the source's place.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_DRIVER_DATABASE_H
#define RECONFIGURE_DRIVER_DATABASE_H

#include "reconfigure/Model/TextFile.h"
#include "reconfigure/Support/Family.h"

namespace reconfigure {

enum class Language : uint8_t { C, CXX, Assembly, Other };

/// What a compiler would take \p Path for, going by its extension.
Language languageOf(llvm::StringRef Path);

struct BuildCommand {
  /// Both absolute.
  std::string Directory, File;
  /// Without a wrapper such as ccache.
  std::string Compiler;
  /// Without inputs, outputs and actions. Response files are expanded.
  std::vector<std::string> Flags;
  Language Lang = Language::C;
  /// File as the command names it.
  std::string Spelling;
  /// Those that were expanded, at any depth.
  std::vector<std::string> ResponseFiles;
  /// Why a database's entry could not be read. Only Directory, File and Lang
  /// are then set. It matters only if the entry is used.
  std::string Unreadable;
};

/// \p Words start with the compiler. \p File may be relative to \p Directory.
llvm::Expected<BuildCommand> parseCommand(llvm::StringRef Directory,
                                          llvm::StringRef File,
                                          llvm::ArrayRef<std::string> Words);

/// The entries of a compile_commands.json, in order, each only once. Those
/// without a command, such as Ninja's phony targets, are left out.
llvm::Expected<std::vector<BuildCommand>> parseDatabase(const TextFile &File);

/// Splits \p Text as a POSIX shell does, without expanding anything.
llvm::Expected<std::vector<std::string>> splitShellWords(llvm::StringRef Text);

/// Removes each -include, however it is spelt, from a BuildCommand's flags.
void dropForcedIncludes(std::vector<std::string> &Flags);

/// Turns the commands of any compiler into commands for Clang.
class FlagAdapter {
public:
  Command adapt(const BuildCommand &Build);
  /// The flags so far that Clang rejected, other than warning options.
  const std::set<std::string> &dropped() const { return Dropped; }
  bool isClang(const BuildCommand &Build);

private:
  void dropRejected(Command &Cmd);

  std::map<std::string, bool> Compilers;
  /// For each list of code generation flags, those that Clang rejects.
  std::map<std::vector<std::string>, std::set<std::string>> Rejected;
  std::set<std::string> Dropped;
};

} // namespace reconfigure

#endif
