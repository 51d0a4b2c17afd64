//===- Image.h - The configuration inside a firmware image ------*- C++ -*-===//
//
// The firmware dialect puts two things into an image:
//
//     .rodata        a marker, the size of an int, and each feature's value
//     .reconfigure   a description in JSON, which is not loaded
//
// --select reads the description, finds the marker, and changes the values. It
// needs no symbols for that, so the image may be stripped.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_REWRITE_RUNTIME_IMAGE_H
#define RECONFIGURE_LIB_REWRITE_RUNTIME_IMAGE_H

#include "reconfigure/Rewrite/Dialect.h"

namespace reconfigure {

/// It holds a description for each runtime, with a null after each.
inline constexpr llvm::StringLiteral DescriptionSection = ".reconfigure";

struct ImageDescription {
  /// All features, even those that no code reads; and the constraints.
  FeatureModel Model;
  /// The features with a value in the image, in order. Those that take 8 bytes
  /// come before the ints.
  std::vector<std::string> Wide, Narrow;
  std::vector<Refusal> Refusals;
  /// As in Runtime.
  std::vector<std::string> Choices;

  /// In ASCII.
  std::string encode() const;
  static llvm::Expected<ImageDescription> decode(llvm::StringRef Text);
};

/// The 15 bytes that stand before the values, given their encoded description.
std::string valuesMarker(llvm::StringRef Description);

} // namespace reconfigure

#endif
