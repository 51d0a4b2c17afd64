//===- LinkCheck.h - When a target does not link ----------------*- C++ -*-===//
//
// The linker is followed for all settings at once. Where it keeps a set of
// undefined names, this keeps a condition for each name; an archive's member is
// linked under the condition that it defines one of them.
//
// Most names need none of that, as they are defined wherever they are used.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LINK_LINKCHECK_H
#define RECONFIGURE_LIB_BUILD_LINK_LINKCHECK_H

#include "Link/LinkLine.h"
#include "Link/Outside.h"
#include "reconfigure/Link/Libraries.h"
#include "reconfigure/Logic/Solver.h"
#include "reconfigure/Support/Results.h"

namespace reconfigure::build {

/// What is known of a unit's names. With neither, it may define any.
struct UnitNames {
  const UnitResult *Result = nullptr;
  /// For a source in another language.
  const Libraries *Mentions = nullptr;
};

struct LinkError {
  /// An error with the check "link", which has no witness yet.
  Finding Found;
  /// The name that the linker complains of.
  std::string Name;
  size_t Target;
  /// The linker may discard the code that has the reference.
  bool MayBeDiscarded = false;
};

/// \p Units is parallel to those of \p Build.
std::vector<LinkError> checkLinks(const Translation &Build,
                                  llvm::ArrayRef<UnitNames> Units,
                                  OutsideLibraries &Outside, Solver &S);

} // namespace reconfigure::build

#endif
