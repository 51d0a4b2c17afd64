//===- Detect.h - Which build system a folder has ---------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_BUILD_SYSTEMS_DETECT_H
#define RECONFIGURE_LIB_BUILD_SYSTEMS_DETECT_H

#include "Systems/BuildSystem.h"

namespace reconfigure::build {

struct Detected {
  SystemKind Kind;
  SystemOptions Given;
  /// Given.Source, or the folder above it that its scripts reach into.
  std::string Root;

  std::unique_ptr<BuildSystem> create() const;
};

/// \p Folder is a source tree or a configured build folder. Its build scripts
/// may also be in a folder such as build/meson.
llvm::Expected<Detected> detect(llvm::StringRef Folder,
                                std::optional<SystemKind> Wanted);

} // namespace reconfigure::build

#endif
