//===- ConfigHeader.h - Features from a config.h ----------------*- C++ -*-===//
//
// The header's switches are taken out of its text, so that they are as the
// unit starts with them, like any other feature.
//
//   #define HAVE_NET 1              becomes a blank line
//   /* #undef HAVE_TLS */           stays
//   #define USE_LOG 0               gets an #ifndef USE_LOG around it
//   #define NAME "demo"             stays, and is no feature
//
// A macro that is set under a conditional, or twice, is derived rather than
// chosen, and stays as well.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_CONFIGHEADER_H
#define RECONFIGURE_MODEL_CONFIGHEADER_H

#include "reconfigure/Model/Selection.h"
#include "reconfigure/Model/TextFile.h"

namespace reconfigure {

struct ConfigHeader {
  std::vector<Feature> Features;
  /// Those of them that are 0 when they are off.
  std::vector<std::string> ZeroWhenOff;
  /// What the header chose, for its features and its other switches and
  /// integers.
  Configuration Values;
  /// What to read in its place.
  std::string Text;
};

llvm::Expected<ConfigHeader> parseConfigHeader(const TextFile &File,
                                               const Selection &Selected);

} // namespace reconfigure

#endif
