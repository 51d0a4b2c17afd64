//===- Directives.h - The directives of a generated header ------*- C++ -*-===//
//
// A config header is edited as text, before any compiler reads it. This finds
// its directives, and those that are commented out.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_MODEL_DIRECTIVES_H
#define RECONFIGURE_LIB_MODEL_DIRECTIVES_H

#include "reconfigure/Model/TextFile.h"

namespace reconfigure {

struct Directive {
  /// "define", "ifndef" and so on.
  std::string Keyword;
  /// The identifier after the keyword, and what follows it, without comments.
  std::string Name, Rest;
  bool FunctionLike = false;
  /// It is all that a comment of one line holds.
  bool Commented = false;
  /// From its `#` to the end of its last token.
  size_t Begin = 0, End = 0;
  unsigned Line = 0;

  bool opens() const { return llvm::StringRef(Keyword).starts_with("if"); }
  bool sets() const { return Keyword == "define" || Keyword == "undef"; }
};

std::vector<Directive> findDirectives(llvm::StringRef Text);

/// Overwrites a directive with spaces. Offsets and lines stay as they are.
void blank(std::string &Text, const Directive &D);

} // namespace reconfigure

#endif
