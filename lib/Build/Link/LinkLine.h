//===- LinkLine.h - A target's inputs, down to its units --------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_BUILD_LINK_LINKLINE_H
#define RECONFIGURE_LIB_BUILD_LINK_LINKLINE_H

#include "Translation.h"

namespace reconfigure::build {

struct LinkMember {
  enum Kind : uint8_t {
    Object,
    /// It is linked only if it defines a name that is undefined by then.
    InArchive,
    InSharedLibrary
  };
  Kind What;
  size_t Unit;
  /// Among the settings that make the target.
  Formula When;
  /// The members of one archive have one position, and so do those of all
  /// archives between --start-group and --end-group.
  unsigned Position;
  /// It is in an archive that a shared library takes, so it may not be there.
  bool Optional = false;
};

struct LinkLibrary {
  /// The target whose line names it.
  const BuiltTarget *On;
  std::string Name;
  Formula When;
};

struct LinkLine {
  std::vector<LinkMember> Members;
  /// Those from outside the project, with those of its shared libraries.
  std::vector<LinkLibrary> Libraries;
};

LinkLine linkLineOf(const Translation &Build, const BuiltTarget &Target);

} // namespace reconfigure::build

#endif
