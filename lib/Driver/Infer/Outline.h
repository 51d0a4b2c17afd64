//===- Outline.h - A project's files, before preprocessing ------*- C++ -*-===//
//
// Every file that a unit may read on any platform and in any configuration,
// with its conditionals and its #include lines. Nothing is evaluated, so this
// also shows the code that Regions never enters, and takes a small part of its
// time.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_OUTLINE_H
#define RECONFIGURE_LIB_DRIVER_INFER_OUTLINE_H

#include "reconfigure/Regions/Lexicon.h"
#include "reconfigure/Support/Family.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/SetVector.h"
#include <deque>

namespace reconfigure {

struct OutlinedFile;

/// One branch of a conditional.
struct OutlinedBranch {
  /// The branch around it, and the one before and after it in its conditional.
  const OutlinedBranch *Outer = nullptr, *Previous = nullptr, *Next = nullptr;
  /// word::If, word::Else and so on, and the tokens after that.
  Word Keyword;
  llvm::ArrayRef<RawToken> Test;
  unsigned Line;
  /// It lies in an `#if 0`.
  bool Disabled = false;
  /// It is the file's include guard.
  bool Guard = false;
  /// What it holds itself, outside inner branches.
  bool HasError = false, HasInclude = false, HasOther = false;
  /// Some of the other is code rather than directives.
  bool HasCode = false;

  /// It exists only to refuse a configuration.
  bool onlyRefuses() const { return HasError && !HasOther && !Next; }
};

/// A line of a file, or a run of lines without directives.
struct OutlinedText {
  const OutlinedFile *File;
  /// Null outside all conditionals. An include guard does not count.
  const OutlinedBranch *In;
  /// For a directive, those after its keyword.
  llvm::ArrayRef<RawToken> Tokens;
  /// Null for code.
  const SourceFile::Directive *Directive = nullptr;

  Word keyword() const;
};

struct OutlinedFile {
  /// Without symbolic links.
  std::string Path;
  const SourceFile *Source = nullptr;
  /// It belongs to an installed library that -I names.
  bool Installed = false;
  std::deque<OutlinedBranch> Branches;
  /// All but the conditionals' own lines, and what is in an `#if 0`.
  std::deque<OutlinedText> Texts;
  /// The #include lines that may lead here.
  llvm::SmallSetVector<const OutlinedText *, 2> Includers;
  /// It has an #include whose name a macro gives.
  bool ComputesInclude = false;
};

struct OutlinedUnit {
  /// The source, and all of the project's headers that it may include.
  llvm::SetVector<const OutlinedFile *> Files;
  /// The values that its -D flags give.
  std::map<std::string, std::string, std::less<>> Defines;
};

class Outline {
public:
  /// \p Texts are read in place of the files that they are for. A file that
  /// cannot be read is left out; the unit's own run says why.
  Outline(llvm::ArrayRef<const Command *> Commands, const Overrides &Texts);
  ~Outline();

  const Lexicon &words() const { return Words; }
  const std::deque<OutlinedFile> &files() const { return Files; }
  /// In the order of the commands.
  llvm::ArrayRef<OutlinedUnit> units() const { return Units; }
  const OutlinedFile *find(llvm::StringRef Path) const;
  /// The header that \p Include names, with its brackets or quotes, if no unit
  /// finds it. Otherwise empty.
  llvm::StringRef missingHeader(const OutlinedText &Include) const;

private:
  struct SearchPath;
  SearchPath *searchPathOf(const Command &Cmd);
  OutlinedFile *load(llvm::StringRef Path, const SearchPath &Search);
  llvm::ArrayRef<OutlinedFile *> includesOf(OutlinedFile &File,
                                            SearchPath &Search);

  const Overrides &Texts;
  Lexicon Words;
  std::deque<OutlinedFile> Files;
  std::vector<OutlinedUnit> Units;
  /// By each path that was tried. Null where there is no file.
  llvm::StringMap<OutlinedFile *> ByPath;
  std::map<std::vector<std::string>, std::unique_ptr<SearchPath>> SearchPaths;
  llvm::DenseSet<const OutlinedText *> Found;
};

} // namespace reconfigure

#endif
