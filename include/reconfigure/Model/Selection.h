//===- Selection.h - Which macros the user lets vary ------------*- C++ -*-===//
//
// --feature and --fix. A model, a config header or a Kconfig tree offers
// macros, and the selection says which of those become features.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_MODEL_SELECTION_H
#define RECONFIGURE_MODEL_SELECTION_H

#include "reconfigure/Support/Family.h"
#include <deque>

namespace reconfigure {

class Selection {
public:
  Selection() = default;
  Selection(Selection &&) = default;
  Selection &operator=(Selection &&) = default;

  /// NAME, GLOB or NAME=LO..HI. The error gives only the cause.
  llvm::Error addFeature(llvm::StringRef Text);
  llvm::Error addFixed(llvm::StringRef Glob);

  /// Whether any feature was given, so that only those given vary.
  bool restricts() const { return !Named.empty() || !Globs.empty(); }
  bool fixes(llvm::StringRef Name) const;
  /// Whether \p Name varies if it is offered.
  bool wants(llvm::StringRef Name) const;
  /// The feature, if it was given by its own name and is not fixed.
  const Feature *named(llvm::StringRef Name) const;

  const std::map<std::string, Feature, std::less<>> &names() const {
    return Named;
  }
  const std::deque<std::string> &globs() const { return GlobText; }
  const std::deque<std::string> &fixedGlobs() const { return FixedText; }

  /// A family with just this selection, which must outlive it.
  Family family() const;

private:
  std::map<std::string, Feature, std::less<>> Named;
  /// The patterns point into the text.
  std::deque<std::string> GlobText, FixedText;
  std::vector<llvm::GlobPattern> Globs, Fixed;
};

/// Reads "A,LEVEL=3". The error gives only the cause.
llvm::Expected<Configuration> parseConfiguration(llvm::StringRef Text);

} // namespace reconfigure

#endif
