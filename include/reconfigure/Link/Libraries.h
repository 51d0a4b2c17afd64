//===- Libraries.h - Names that come from outside the units -----*- C++ -*-===//
//
// A compile database does not say what a program links with. The C and math
// libraries are assumed, and the user can name more.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LINK_LIBRARIES_H
#define RECONFIGURE_LINK_LIBRARIES_H

#include "llvm/ADT/StringSet.h"
#include "llvm/Support/Error.h"

namespace reconfigure {

class Libraries {
public:
  /// A shared library, an archive or an object file.
  llvm::Error addBinary(llvm::StringRef Path);
  /// Source in another language, which may define any name that it mentions.
  void addSource(llvm::StringRef Text);

  bool defines(llvm::StringRef Name) const;
  /// Whether one of the binaries itself defines it, or refers to it.
  bool holds(llvm::StringRef Name) const { return Defined.contains(Name); }
  bool needs(llvm::StringRef Name) const { return Needed.contains(Name); }
  bool mentions(llvm::StringRef Name) const { return Mentioned.contains(Name); }
  /// The user named libraries, and so there are taken to be no others.
  bool complete() const { return Complete; }

private:
  llvm::StringSet<> Defined, Needed, Mentioned;
  bool Complete = false;
};

} // namespace reconfigure

#endif
