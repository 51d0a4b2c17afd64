//===- Compilers.h - Asking the build's compilers ---------------*- C++ -*-===//
//
// Clang knows a target, but not where a GCC keeps its C library, nor the
// choices that it was built with. For arm-none-eabi, uint32_t is `unsigned
// long` and an enum is as small as it can be. So the compiler is asked, once
// for each set of flags that can change its answer.
//
// A database can name any program. As with clangd's --query-driver, one is run
// only if it is named like a compiler and lies outside the project, or if the
// user allows it; and it gets no flag that loads code.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_PROJECT_COMPILERS_H
#define RECONFIGURE_LIB_DRIVER_PROJECT_COMPILERS_H

#include "BuildCompiler.h"
#include "reconfigure/Driver/Database.h"
#include "reconfigure/Driver/Options.h"

namespace reconfigure {

class BuildCompilers {
public:
  /// \p Root is the top of the source tree.
  BuildCompilers(const Options &Opts, llvm::StringRef Root)
      : Opts(Opts), Root(Root) {}

  /// The command with which Clang reads a unit as the build's compiler does.
  Command adapt(const BuildCommand &Build);
  /// Names the flags so far that have no effect on how the sources are read.
  void noteDroppedFlags() const;

private:
  struct Program {
    std::string Path, Refusal;
    bool IsClang = false;
    /// The user vouches for it, and for the specs files that it is given.
    bool Allowed = false;
  };
  struct Reply {
    std::shared_ptr<const GCCTraits> GCC;
    std::string Failure;
  };
  const Program &find(const BuildCommand &Build);
  bool isProjectFile(llvm::StringRef Path, const BuildCommand &Build) const;
  const Reply &ask(const std::string &Path, std::vector<std::string> Flags);

  const Options &Opts;
  llvm::StringRef Root;
  FlagAdapter Adapter;
  /// By the name, with the folder if that matters.
  std::map<std::pair<std::string, std::string>, Program> Programs;
  /// By the path and the flags.
  std::map<std::vector<std::string>, Reply> Replies;
  std::set<std::string> Noted, UnreadSpecs;
};

} // namespace reconfigure

#endif
