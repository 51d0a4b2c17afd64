//===- UnitConditions.h - When the user says a file is built ----*- C++ -*-===//
//
// For builds other than Kbuild:
//
//   src/net/*:     NET
//   src/net/v6.c:  IPV6
//
// A file that matches several lines is built when all of them hold.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_UNITCONDITIONS_H
#define RECONFIGURE_MODEL_UNITCONDITIONS_H

#include "reconfigure/Logic/FeatureModel.h"
#include "reconfigure/Model/TextFile.h"

namespace reconfigure {

/// One line of a file of `GLOB: CONDITION`.
struct UnitCondition {
  /// Absolute. A `*` matches slashes too.
  std::string Glob;
  Constraint When;
};

/// Globs are relative to the file's folder.
llvm::Expected<std::vector<UnitCondition>>
parseUnitConditions(const TextFile &File);

/// \p Glob made absolute. No character of \p Folder is special in the result.
std::string anchorGlob(llvm::StringRef Glob, llvm::StringRef Folder);
/// Whether \p File, or a folder above it, matches.
bool matchesPath(llvm::StringRef Glob, llvm::StringRef File);

} // namespace reconfigure

#endif
