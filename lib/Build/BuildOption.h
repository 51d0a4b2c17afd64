//===- BuildOption.h - The options of a build system ------------*- C++ -*-===//
//
// An option is what a user passes to the build system, such as -DWITH_TLS=ON or
// --enable-retry. A setting gives every option a value, and is written as its
// differences from the starting setting.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_BUILDOPTION_H
#define RECONFIGURE_LIB_BUILD_BUILDOPTION_H

#include "llvm/ADT/StringRef.h"
#include <set>
#include <string>
#include <vector>

namespace reconfigure::build {

struct BuildOption {
  enum Kind : uint8_t {
    Switch, ///< Values are off and on, in that order.
    Choice,
    // These have no Values, and never vary.
    Text,       ///< A number or a string.
    LibraryKind ///< Shared or static.
  };
  /// How the starting value is passed to the build system.
  enum Passing : uint8_t {
    ByValue,
    /// Start is a guess: the build system decides, and does not tell.
    Guessed,
    /// By leaving the option out.
    Omitted
  };

  /// As the build system spells it.
  std::string Name;
  Kind What = Switch;
  std::vector<std::string> Values;
  /// An index into Values.
  unsigned Start = 0;
  Passing Passed = ByValue;

  /// Name, with `_` for each character that a C name cannot hold.
  std::string identifier() const;
  /// The feature of a switch, or of one value of a choice.
  std::string feature(unsigned Value) const;
};

/// One option at another value than its starting one. Both are indices.
struct Flip {
  unsigned Option, Value;
  friend auto operator<=>(const Flip &, const Flip &) = default;
};

/// At most one flip for each option.
using Setting = std::set<Flip>;

/// An option and its value, as the build system spells them.
struct Assignment {
  std::string Option, Value;
  friend bool operator==(const Assignment &, const Assignment &) = default;
};

/// A line of a hand-written header that holds an option, and its new text.
struct HeaderEdit {
  /// From the top of the source tree.
  std::string File;
  unsigned Line;
  std::string Text;
};

/// All that makes one build differ from the default one.
struct BuildRequest {
  std::vector<Assignment> Options;
  /// -D flags, for features that are macros rather than options of the build.
  std::vector<std::string> Defines;
  /// Such macros that must be undefined, though the build defines them.
  std::vector<std::string> Undefined;
  std::vector<HeaderEdit> Edits;
  /// Flags for both the compiler and the linker.
  std::vector<std::string> Sanitizers;

  bool differsOnlyInEdits(const BuildRequest &Other) const {
    return Options == Other.Options && Defines == Other.Defines &&
           Undefined == Other.Undefined && Sanitizers == Other.Sanitizers;
  }
};

} // namespace reconfigure::build

#endif
