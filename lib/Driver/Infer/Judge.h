//===- Judge.h - Which macros are options -----------------------*- C++ -*-===//
//
// A verdict rests on the sources and the build alone. It is the same in every
// unit, and no --feature or --fix changes that of another macro.
//
//     #ifdef NET                   a switch, which -DNET turns on
//     #ifndef QUEUE                a switch, which -DQUEUE=0 turns off
//     #define QUEUE 1
//     #if TRACE >= 2               a level, from 0 to 2
//     #ifdef _WIN32                no option: WINSOCK follows from a fixed
//     macro #define WINSOCK
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_DRIVER_INFER_JUDGE_H
#define RECONFIGURE_LIB_DRIVER_INFER_JUDGE_H

#include "Infer/Evidence.h"

namespace reconfigure {

struct MacroVerdict {
  enum Rank : uint8_t {
    /// No conclusion; each unit decides.
    Open,
    Option,
    /// It may be an option. It is held, but a glob that matches it frees it.
    Doubtful,
    /// It may be an option, but only the user knows its values or can tell that
    /// it is safe. Only its full name frees it.
    Guarded,
    /// It is a constant, or follows from other macros.
    Fixed,
    /// It cannot be a switch: a guard, an enumerator, a function-like macro.
    Impossible,
  };
  Rank Is = Open;
  std::string Reason;
  /// It is worth naming in the summary if it is held.
  bool Notable = false;
  /// The source defines it under conditions in which options take part.
  bool FollowsOptions = false;
  /// It needs a value that only the user can give, and that may be no number.
  bool NeedsText = false;
  /// A file that is no config header sets it, without a condition.
  bool Constant = false;
  /// Of the units that can test it, only some get it by -D.
  bool PerFile = false;

  // How it would vary.
  Feature Range;
  FeatureModel::Spelling Spelled;
  /// Its values, if they leave gaps in the range.
  std::set<int64_t> Values;
  /// None if the units differ, or the value is no number.
  std::optional<int64_t> InBuild;
  /// The lines that set it, which have to go if it is to vary.
  std::vector<const OutlinedText *> Settings;
};

struct ConfigHeaderInfo {
  /// The user named it.
  bool Given = false;
  /// A configure script wrote it.
  bool Generated = false;
  /// The macros that it sets as switches, or has commented out.
  std::set<std::string, std::less<>> Switches;
};

class Judge {
public:
  using ConfigHeaders = llvm::MapVector<const OutlinedFile *, ConfigHeaderInfo>;

  Judge(const Outline &Project, const Evidence &Facts, ConfigHeaders Headers)
      : Project(Project), Words(Project.words()), Facts(Facts),
        Headers(std::move(Headers)) {}

  const MacroVerdict &verdict(Word Name);
  /// Whether a header that the user named has it.
  bool inGivenHeader(Word Name) const;
  /// The config header that sets it or has it commented out, if any does.
  llvm::StringRef headerOf(Word Name) const;
  /// Its definitions there, under any condition.
  std::vector<const OutlinedText *> settingsInGivenHeaders(Word Name) const;

private:
  class Case;
  /// The option, off in the build, without which the config header that has
  /// \p Name is not read; word::None if there is none.
  Word gateOf(Word Name);
  /// Whether an option other than \p Except takes part in the conditionals
  /// around \p Line.
  bool followsOptions(const OutlinedText &Line, Word Except);
  /// Whether many sure options have the same start, as SQLITE_OMIT_ is one.
  bool hasSiblings(llvm::StringRef Name);

  const Outline &Project;
  const Lexicon &Words;
  const Evidence &Facts;
  ConfigHeaders Headers;
  std::map<Word, MacroVerdict> Verdicts;
  llvm::StringMap<bool> Families;
};

} // namespace reconfigure

#endif
