//===- Survey.h - A project's options, from its sources ---------*- C++ -*-===//
//
// A check varies what the project uses as options, and nothing else. One unit
// cannot tell which those are, so all sources are surveyed before any is
// lifted:
//
//   Outline    the files, with their conditionals and includes
//   Evidence   how each macro is defined, tested and used
//   Judge      whether it is an option, and how a build sets it
//   Survey     that, and the user's choice, as a Family
//
// A rewrite is not affected. There a feature that RECONFIGURE does not list is
// undefined, and scripts rely on that.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_SURVEY_H
#define RECONFIGURE_LIB_DRIVER_INFER_SURVEY_H

#include "Infer/Judge.h"
#include "reconfigure/Model/Selection.h"
#include "llvm/ADT/StringSet.h"

namespace reconfigure {

/// A macro that looks like an option, and does not vary.
struct HeldOption {
  std::string Reason;
  /// What follows --feature= to free it. Empty if it needs a value from -D.
  std::string Request;
  /// Only --free will do, as the source defines it.
  bool Overrides = false;
};

class Survey {
public:
  /// \p Selected has --feature and --fix, and \p Freed has --free. \p Texts are
  /// read in place of files. All must outlive this.
  Survey(llvm::ArrayRef<const Command *> Commands, const Overrides &Texts,
         llvm::ArrayRef<std::string> ConfigHeaders, const Selection &Selected,
         const Selection &Freed);

  const Outline &outline() const { return Project; }
  /// \p Cmd must equal one of those that were given.
  const OutlinedUnit &unitOf(const Command &Cmd) const;
  const Evidence &evidence() const { return Facts; }

  /// Adds the options to \p F, takes their settings out of the headers, and has
  /// it hold the other macros. \p BuildValues gets what the build chose.
  void apply(Family &F, Configuration &BuildValues);
  /// Has \p F hold only what its globs match but the source declares.
  void holdEnumerators(Family &F) const;
  /// Has \p F hold those of \p Names that the build gives only some units, so
  /// that the build is one of the configurations. Returns those that the user
  /// has made features all the same.
  std::vector<std::string>
  holdPerFileMacros(Family &F, const std::set<std::string> &Names);
  /// Whether code tests it, as with `if (X)` or IS_ENABLED(X).
  bool isTestedInCode(llvm::StringRef Name) const;
  /// Whether the sources have this name, in no directive and not in capitals.
  bool isNoMacro(llvm::StringRef Name) const;
  bool isSetByProject(llvm::StringRef Name) const;
  /// Filled by apply().
  const std::map<std::string, HeldOption> &held() const { return Held; }

  /// Under --project: the names of the build's options, which are left alone,
  /// and why a macro in this config header, if any, is no option for its users.
  llvm::StringSet<> BuildOptions;
  std::function<std::string(llvm::StringRef Name, llvm::StringRef Header,
                            const MacroVerdict &)>
      Withholds;

private:
  bool matchesGlob(llvm::StringRef Name) const;
  /// Why \p Name stays fixed. Empty if it varies.
  std::string whyHeld(Word Name, const MacroVerdict &V) const;

  const Selection &Selected, &Freed;
  bool HeadersGiven;
  std::map<std::pair<std::string, std::vector<std::string>>, size_t> Indices;
  Outline Project;
  Evidence Facts;
  Judge Verdicts;
  std::map<std::string, HeldOption> Held;
};

} // namespace reconfigure

#endif
