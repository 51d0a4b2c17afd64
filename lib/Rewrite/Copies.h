//===- Copies.h - What a declaration becomes in the output ------*- C++ -*-===//
//
// A name has a copy for each set of configurations that one C declaration can
// serve.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_COPIES_H
#define RECONFIGURE_LIB_REWRITE_COPIES_H

#include "reconfigure/Lift/Tree.h"
#include "reconfigure/Support/Symbols.h"
#include <map>

namespace reconfigure {

/// One declaration in the output, of an object, function, typedef or
/// enumerator.
struct Copy {
  Word Original;
  Cond When;
  const Fact *What = nullptr;
  llvm::StringRef Name;
  /// What the linker sees, if it is not Name.
  llvm::StringRef Label;
  /// An enumerator's value or an array's length.
  Value Constant;
  /// Where this unit defines it.
  Cond Defined;
  bool System = false, Declared = false;
  /// Another unit's definition takes the place of this one's weak one.
  bool Yields = false;
  /// Its value is not known until the program starts.
  bool Filled = false;
  /// An array that has become one of variable length.
  bool Variable = false;
  /// A constant local whose initializer now runs.
  bool Computed = false;
  /// An enumerator that is a function's result. Name is the call.
  bool RunTime = false;
  /// For an array with many lengths: Name points to one of these, whose length
  /// is in the variable Length.
  Cases<llvm::StringRef> Pool;
  std::vector<int64_t> Lengths;
  llvm::StringRef Length;
  /// The lengths are too many, so they share the longest array.
  bool Shared = false;
  /// Where its declarations have each attribute that matters, and where its
  /// definitions have each initializer.
  std::map<std::string, Cond> Essences, Initializers;
  std::map<std::string, Cond> Written;
};

/// One definition in the output, of a record or an enum.
struct TagCopy {
  Cond When;
  llvm::StringRef Name;
  bool System = false;
  Cond Defined;
  /// It has members that some variants lack.
  bool Merged = false;
  /// The variants of some member share a union.
  bool Overlaid = false;
  /// As in SharedRecord.
  std::string Layout;
  std::vector<std::pair<Cond, Cond>> Choices;
  /// Each member as Rewritten::Shapes has it, and its room, still unmeasured.
  std::vector<std::pair<std::string, Room>> Members;
};

} // namespace reconfigure

#endif
