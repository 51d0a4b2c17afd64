//===- Copy.h - What a declaration becomes in the output --------*- C++ -*-===//
//
// A name has a copy for each set of configurations that one C declaration can
// serve.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_COPY_H
#define RECONFIGURE_LIB_REWRITE_COPIES_COPY_H

#include "Core/Journal.h"
#include "reconfigure/Lift/Tree.h"
#include "reconfigure/Support/Symbols.h"
#include <map>

namespace reconfigure::rewriting {

/// The arrays behind one that has many lengths. Its own name is a pointer to
/// the right one.
struct BackingArrays {
  Cases<llvm::StringRef> Names;
  std::vector<int64_t> Lengths;
  /// The variable that holds the length.
  llvm::StringRef LengthName;
  /// The lengths are too many, so there is only the longest array.
  bool LongestOnly = false;
  Tracked<bool> Written;
};

/// One declaration in the output, of an object, function, typedef or
/// enumerator.
struct Copy {
  Word Original;
  Cond When;
  const Fact *What = nullptr;
  llvm::StringRef Name;
  /// Its asm label, if the linker is to see another name.
  llvm::StringRef Label;
  /// Where this unit defines it.
  Cond Defined;
  /// A header that stays an #include declares it.
  bool System = false;
  /// Another unit's definition takes the place of this one's weak one.
  bool Overridden = false;
  /// It is another copy's object under another type: see NullPointers.h.
  bool SharesSymbol = false;
  /// Statements give it its value, not an initializer.
  bool DynamicInit = false;
  /// An array that has become one of variable length.
  bool VariableLength = false;
  /// A constant local whose initializer is no constant in the output.
  bool Computed = false;
  /// It is a System name that links by another, for which the preamble has an
  /// alias.
  bool HasAlias = false;
  std::optional<BackingArrays> Backing;

  /// The output has declared it so far.
  Tracked<bool> Declared;
  /// An enumerator's value or an array's length.
  Tracked<Value> Constant;
  /// For an enumerator that is computed at run time, the call that does it.
  Tracked<llvm::StringRef> Call;
  /// By their text: where it has been written with each set of semantic
  /// attributes, with each initializer, and as each whole declaration.
  using Texts = std::map<std::string, Tracked<Cond>>;
  Texts Attributes, Initializers, Declarations;
  /// Where it is a `naked` function.
  Tracked<Cond> Naked;

  bool isRunTimeEnumerator() const { return !Call->empty(); }
  /// What a use of it is written as.
  llvm::StringRef spelling() const {
    return isRunTimeEnumerator() ? *Call : Name;
  }
  llvm::StringRef linkName() const { return Label.empty() ? Name : Label; }
};

/// Adds \p When to the configurations that have \p Text.
inline void noteText(Journal &Log, Copy::Texts &In, const std::string &Text,
                     Cond When) {
  Tracked<Cond> &Has = In[Text];
  Has.set(Log, *Has | When);
}

/// How a copy of a record was written.
struct RecordLayout {
  /// It has members that some variants lack.
  bool Merged = false;
  /// The variants of some member share a union.
  bool Overlaid = false;
  /// As SharedRecord::Layout and SharedRecord::Choices.
  std::string Signature;
  std::vector<std::pair<Cond, Cond>> Choices;
  /// Each member as Rewritten::Shapes has it, and its storage, not yet
  /// measured.
  std::vector<std::pair<std::string, MemberStorage>> Members;
};

/// How a member of a record that is laid out at run time is reached: by a
/// struct that has it alone.
struct MemberView {
  llvm::StringRef Tag, Member;
  bool Packed = false;
  friend bool operator==(const MemberView &, const MemberView &) = default;
};

/// One definition in the output, of a record or an enum.
struct TagCopy {
  Cond When;
  llvm::StringRef Name;
  bool System = false;
  /// Where the output has defined it so far.
  Tracked<Cond> Defined;
  Tracked<RecordLayout> Layout;
};

} // namespace reconfigure::rewriting

#endif
