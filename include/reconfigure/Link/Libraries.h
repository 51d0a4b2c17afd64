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
  /// The same, for a source whose weak definitions C can override.
  void addAssembly(llvm::StringRef Text);
  /// A linker script. Unless it is known to be \p InUse, it only mentions the
  /// names that it assigns.
  void addScript(llvm::StringRef Text, bool InUse);

  /// Whether assembly or a script has this word outside its comments.
  bool linksByName(llvm::StringRef Name) const { return Linked.contains(Name); }
  /// Set if \p Name may have a definition that yields to one in C. It is the
  /// symbol that a script provides for it, and empty for assembly.
  std::optional<llvm::StringRef> defaultOf(llvm::StringRef Name) const;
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
  llvm::StringSet<> Linked;
  llvm::StringMap<std::string> Defaults;
};

} // namespace reconfigure

#endif
