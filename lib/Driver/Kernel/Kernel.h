//===- Kernel.h - Checking Linux with every option free ---------*- C++ -*-===//
//
// A kernel has 25,000 features, and a file reads a thousand of them through a
// million tokens of headers. So its check differs from others in these steps:
//
//   Units.cpp       the files to check, when each is built, and with what flags
//   Patch.cpp       under --since, those that a change most likely affects
//   UnitCheck.cpp   two whole configurations first, then the proof of a slice
//   Witness.cpp     a .config for each finding, which make confirms
//
// KernelBuild runs make for them, in folders of its own.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_KERNEL_KERNEL_H
#define RECONFIGURE_LIB_DRIVER_KERNEL_KERNEL_H

#include "Run.h"
#include "reconfigure/Model/Kbuild.h"

namespace reconfigure {

// Units.cpp
/// Whether --project is a kernel's tree or build folder, and is to be checked.
bool checksKernelProject(const Options &Opts);
/// Prepares its build. Until chooseKernelUnits(), one unit stands for all.
llvm::Error openKernelProject(Session &S, Project &P);
llvm::Error chooseKernelUnits(Run &R);
/// What make needs to build as \p DotConfig was built. \p Compiler may be
/// empty.
std::vector<std::string> kernelMakeArguments(const Options &Opts,
                                             llvm::StringRef DotConfig,
                                             llvm::StringRef Compiler);
/// The makefiles of the tree, with \p Texts in place of files.
Kbuild kernelMakefiles(const Options &Opts, const Variability &V,
                       const Overrides &Texts);
/// Says when each unit is built, and which macros its makefiles give it then.
void applyKernelMakefiles(const Options &Opts, Project &P,
                          const Variability &V);
/// The C files in and below \p Folder that some configuration may build.
std::vector<std::string> kernelSources(llvm::StringRef Folder,
                                       Kbuild &Makefiles, const Variability &V);
bool mayBeBuilt(llvm::StringRef File, Kbuild &Makefiles, const Variability &V);

// Patch.cpp
struct AffectedFiles {
  /// The C files that have changed themselves.
  std::vector<std::string> Changed;
  /// Those that the rest of the change may affect, the most likely first.
  std::vector<std::string> Others;
  /// Still more may read one of the changed headers.
  bool Incomplete = false;
  std::vector<std::string> Headers;
};
AffectedFiles affectedFiles(const Run &R, const Change &Edit);

// UnitCheck.cpp
/// In place of checkUnit(). \p Macros are the unit's own, as C directives.
UnitResult checkKernelUnit(UnitJob Job, llvm::StringRef Macros,
                           const Variability &V, const CheckOptions &Options);
/// Whether \p Error is that a C file uses a name which nothing declares. Other
/// errors may come from the numbers in a header such as bounds.h.
bool isMissingName(const Finding &Error);

// Witness.cpp
/// Gives each new finding a whole configuration near the build's, and a command
/// that builds it. An error that the command does not give is taken out.
llvm::Error confirmKernelFindings(Run &R, Report &Results);
void addKernelScope(const Run &R, CheckScope &Scope);

} // namespace reconfigure

#endif
