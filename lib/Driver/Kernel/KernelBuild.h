//===- KernelBuild.h - Running a kernel's own make --------------*- C++ -*-===//
//
// The tree is never copied or written to. make runs with O= in the cache, where
// its tools stay built between runs:
//
//   base/     the user's configuration, after `make prepare`
//   trial/    one witness after another
//   source/   links to the tree, without what a build in it has generated
//
// Only a tree that has been built in needs the last, as O= refuses it.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_KERNEL_KERNELBUILD_H
#define RECONFIGURE_LIB_DRIVER_KERNEL_KERNELBUILD_H

#include "Host/Process.h"
#include "reconfigure/Driver/Database.h"
#include "reconfigure/Driver/Options.h"

namespace reconfigure {

class KernelBuild {
public:
  /// \p Arguments are for make: variables, and a goal such as `defconfig`.
  static llvm::Expected<KernelBuild> open(const Options &Opts, std::string Top,
                                          std::vector<std::string> Arguments);

  const std::string &top() const { return Top; }
  std::string base() const { return Folder + "/base"; }

  /// Configures the base from \p DotConfig, or else by the goal, and generates
  /// its headers. Returns the command of a file that any kernel has.
  llvm::Expected<BuildCommand> prepare(llvm::StringRef DotConfig) const;
  /// Those of \p Files that make has a command for, in that order.
  llvm::Expected<std::vector<BuildCommand>>
  commands(llvm::ArrayRef<std::string> Files) const;
  /// Compiles \p Files in the base, for the headers that this generates.
  void generateFor(llvm::ArrayRef<std::string> Files) const;

  struct Trial {
    build::Exit Ended;
    /// As Kconfig has left it.
    std::string DotConfig;
    /// For each of the makefiles that were asked about, its lists as make has
    /// them in this configuration.
    Overrides Lists;
  };
  llvm::Expected<Trial> compile(llvm::StringRef File, llvm::StringRef DotConfig,
                                llvm::ArrayRef<std::string> Makefiles,
                                llvm::StringRef Architecture) const;
  /// The same as a shell command, for a .config in a file.
  std::string script(llvm::StringRef File, llvm::StringRef DotConfigPath) const;
  /// Where to keep such a file, if the user names no folder.
  std::string witnesses() const { return Folder + "/witnesses"; }

private:
  class Lock;
  llvm::Error mirror(const std::string &Below) const;
  build::Invocation make(llvm::StringRef Output,
                         llvm::ArrayRef<std::string> Goals) const;
  std::string objectOf(llvm::StringRef File) const;
  llvm::Expected<BuildCommand> parse(llvm::StringRef Line,
                                     llvm::StringRef File) const;

  std::string Top, Folder;
  /// Top, or the folder of links.
  std::string Source;
  std::vector<std::string> Variables;
  std::string Goal = "defconfig";
  unsigned Seconds = 0, Jobs = 1;
};

} // namespace reconfigure

#endif
