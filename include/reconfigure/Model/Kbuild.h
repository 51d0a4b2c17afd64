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

  const std::string &root() const { return Root; }

  /// Takes the makefiles from \p Folder, which mirrors the root.
  void readFrom(std::string Folder) { Mirror = std::move(Folder); }

  /// Reads \p Given in place of those makefiles.
  void replace(Overrides Given) { Texts = std::move(Given); }
  /// For a kernel: its folder in arch/.
  void setArchitecture(std::string Name) { Architecture = std::move(Name); }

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
    /// The two parts of When. An object that has both is built in.
    Formula BuiltIn = When, Modular = Formula::truth(false);
  };
  using Entries = std::map<std::string, Entry, std::less<>>;
  /// A cautious reading of one text alone. It takes no substitution reference
  /// apart, and a list that it does not use itself may be built by another.
  static Entries parse(const TextFile &Text, const KconfigTree &Tree);
  /// The full reading of the makefile of \p Folder, with what it includes.
  const Entries &entries(llvm::StringRef Folder) {
    return listing(Folder).Listed;
  }
  /// What all the makefiles above \p File say of it, if any lists it.
  std::optional<Entry> entryOf(llvm::StringRef File);
  /// The path of the makefile that Kbuild reads for \p Folder.
  std::string makefileOf(llvm::StringRef Folder) const;

  struct Flag {
    std::string Text;
    Formula When;
  };
  /// What those makefiles add to its command. Paths start at the root.
  std::vector<Flag> flags(llvm::StringRef File);

private:
  struct Listing {
    Entries Listed;
    /// By variable.
    std::map<std::string, std::vector<Flag>> Flags;
  };
  std::optional<TextFile> text(llvm::StringRef Path) const;
  const Listing &listing(llvm::StringRef Folder);
  /// For the path of an object, or of a folder with its final slash.
  std::optional<Entry> lookup(llvm::StringRef Path);

  const KconfigTree &Tree;
  std::string Root, Mirror, Architecture;
  Overrides Texts;
  std::map<std::string, Listing, std::less<>> Folders;
};

} // namespace reconfigure

#endif
