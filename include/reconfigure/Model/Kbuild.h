//===- Kbuild.h - When a build compiles each file ---------------*- C++ -*-===//
//
// A file that is built only under an option is lifted under that option, so
// that it is not blamed for configurations that never build it. Here the
// condition comes from Kbuild's makefiles.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_KBUILD_H
#define RECONFIGURE_MODEL_KBUILD_H

#include "reconfigure/Model/Kconfig.h"

namespace reconfigure {

/// Reads lines such as `obj-$(CONFIG_NET) += net.o ipv6/`. Where a makefile
/// says something else, the file counts as built.
class Kbuild {
public:
  /// \p Root is the top of the source tree. \p Tree must outlive this.
  Kbuild(const KconfigTree &Tree, std::string Root)
      : Tree(Tree), Root(std::move(Root)) {}

  /// Takes the makefiles from \p Folder, which mirrors the root.
  void readFrom(std::string Folder) { Mirror = std::move(Folder); }

  /// When \p File, which the build's own configuration compiles, is compiled.
  Formula presence(llvm::StringRef File);

  /// The C files in \p Folder that the build's own configuration leaves out,
  /// each with the free options that surely bring it in.
  std::map<std::string, Formula> optionalSources(llvm::StringRef Folder);

  /// What one makefile says: for each object or subfolder, when it is built.
  struct Entry {
    Formula When = Formula::truth(false);
    /// No conditional that could not be read lies around it.
    bool Certain = true;
  };
  using Entries = std::map<std::string, Entry, std::less<>>;
  static Entries parse(const TextFile &Makefile, const KconfigTree &Tree);

private:
  const Entries &entries(llvm::StringRef Folder);
  /// For the path of an object, or of a folder with its final slash.
  std::optional<Entry> lookup(llvm::StringRef Path);

  const KconfigTree &Tree;
  std::string Root, Mirror;
  std::map<std::string, Entries, std::less<>> Folders;
};

} // namespace reconfigure

#endif
