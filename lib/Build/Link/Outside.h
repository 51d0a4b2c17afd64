//===- Outside.h - What a link line takes from elsewhere --------*- C++ -*-===//
//
// The libraries of a link line are found as its own compiler finds them, so a
// cross build gets its target's.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LINK_OUTSIDE_H
#define RECONFIGURE_LIB_BUILD_LINK_OUTSIDE_H

#include "Translation.h"
#include "llvm/ADT/StringSet.h"

namespace reconfigure::build {

struct OutsideLibrary {
  /// False if it could not be read, and so may define any name.
  bool Known = true;
  llvm::StringSet<> Names;
  /// The binaries that it stands for, through any linker scripts.
  Words Files;
};

class OutsideLibraries {
public:
  /// \p Name is -lm or a path, on the link line of \p Target.
  const OutsideLibrary &find(const BuiltTarget &Target, llvm::StringRef Name);
  /// The names that \p Target has without asking: those of the C library, of
  /// the compiler's own, and of its linker scripts.
  std::vector<const OutsideLibrary *> implied(const BuiltTarget &Target);
  /// The path of a library that find() would read, or nothing.
  std::string locate(const BuiltTarget &Target, llvm::StringRef Name);

private:
  void read(const BuiltTarget &Target, const std::string &Path,
            OutsideLibrary &Into, unsigned Depth);

  /// By the path.
  std::map<std::string, OutsideLibrary> Libraries;
  /// By the command that asks for it.
  std::map<Words, std::string> Located;
};

} // namespace reconfigure::build

#endif
