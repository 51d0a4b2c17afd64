//===- Symptoms.h - What went wrong in a run of a test ----------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_DRIVER_TEST_SYMPTOMS_H
#define RECONFIGURE_LIB_DRIVER_TEST_SYMPTOMS_H

#include "reconfigure/Support/Symbols.h"
#include "llvm/ADT/StringMap.h"
#include <set>

namespace reconfigure::testing {

/// Two runs have the same fault if they have equal symptoms.
struct Symptom {
  /// A sanitizer's kind of fault, such as "heap-use-after-free". Empty if the
  /// test just fails.
  std::string Kind;
  std::string File;
  unsigned Line = 0;
  friend auto operator<=>(const Symptom &, const Symptom &) = default;
};

/// How one run showed a symptom.
struct Sighting {
  /// Empty if the output names none of the user's lines.
  Place Where;
  /// A sanitizer's own words.
  std::string Message;
  std::string Output;
};

using Symptoms = std::map<Symptom, Sighting>;

/// Finds the user's files by the names that a run prints, which may be relative
/// or those of a copy.
class SourceFinder {
public:
  void add(llvm::StringRef Path);
  /// Of "src/a.c:12:5". Its file is empty if it is none of the user's.
  Place find(llvm::StringRef Position) const;

private:
  llvm::StringMap<std::set<std::string>> ByName;
};

/// Adds each sanitizer report in \p Log. Returns whether one of them ends a
/// program with a failure.
bool addSanitizerReports(llvm::StringRef Log, const SourceFinder &Sources,
                         Symptoms &Found);

/// Tells of a failed test by the end of its \p Output.
Sighting describeFailure(llvm::StringRef Output, const SourceFinder &Sources);

} // namespace reconfigure::testing

#endif
