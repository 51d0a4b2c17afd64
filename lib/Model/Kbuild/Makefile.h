//===- Makefile.h - A makefile's variables, in all configurations -*- C++ -*-=//
//
//     mmu-y := nommu.o
//     mmu-$(CONFIG_MMU) := memory.o      obj-y has nommu.o when !CONFIG_MMU
//     obj-y += $(mmu-y)                  and memory.o when CONFIG_MMU
//
// This reads the part of GNU make that lists objects and flags. Where it meets
// anything else, a word is kept under a wider condition and is not certain.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_MODEL_KBUILD_MAKEFILE_H
#define RECONFIGURE_LIB_MODEL_KBUILD_MAKEFILE_H

#include "reconfigure/Model/Kconfig.h"
#include "llvm/ADT/StringSet.h"

namespace reconfigure {

class Makefile {
public:
  /// If it is not certain, the condition may hold in too many configurations.
  struct Bound {
    Formula When;
    bool Certain = true;

    friend Bound operator&&(const Bound &A, const Bound &B);
    friend Bound operator||(const Bound &A, const Bound &B);
    Bound operator!() const { return {Certain ? !When : Formula(), Certain}; }
  };
  struct Word {
    std::string Text;
    Bound Present;
  };
  struct Value {
    std::vector<Word> Words;
    /// It may have other words too.
    bool Incomplete = false;
    /// No two of the words are there at once.
    bool Exclusive = false;
  };

  /// \p Tree must outlive this.
  explicit Makefile(const KconfigTree &Tree);

  /// Reads a file that an `include` names.
  std::function<std::optional<TextFile>(llvm::StringRef)> Include;
  std::map<std::string, Value, std::less<>> Variables;
  /// Otherwise the value of `$(NAME:a=b)` is unknown.
  bool Substitutes = true;

  void set(llvm::StringRef Name, llvm::StringRef Text);
  void read(const TextFile &File);
  /// None if there is no such variable.
  llvm::ArrayRef<Word> words(const llvm::Twine &Name) const;

private:
  struct Conditional {
    Bound Current;
    /// That no branch so far was taken.
    Bound Untaken;
  };

  Value variable(llvm::StringRef Name) const;
  Value call(llvm::StringRef Function, llvm::StringRef Arguments) const;
  Value reference(llvm::StringRef Inside) const;
  Value expand(llvm::StringRef Text) const;
  /// Each text that \p Text can expand to, where it is no list.
  Value spellings(llvm::StringRef Text) const;
  std::optional<Bound> test(llvm::StringRef Line) const;
  void readLine(llvm::StringRef Line);
  void assign(llvm::StringRef Name, char Operator, llvm::StringRef Text);

  const KconfigTree &Tree;
  /// The options that are integers or strings.
  llvm::StringSet<> Texts;
  std::vector<Conditional> Open;
  bool InRule = false, InDefine = false;
  unsigned Depth = 0;
};

} // namespace reconfigure

#endif
