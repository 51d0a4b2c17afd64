//===- Translation.h - A model as units, targets and files ------*- C++ -*-===//
//
// The other stages know nothing of build systems. They take a command for each
// unit, and conditionals in files. So a flag that only some settings have
// becomes text in a header that the unit is made to include:
//
//   -DSHOW_STATS when WITH_STATS       #if defined(..._WITH_STATS)
//                                      #define SHOW_STATS 1
//                                      #endif
//
// An include folder that only some have is replaced by one of forwarding
// headers. Units read the user's own sources; what the build writes among those
// is in an overlay, which is searched before them.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_TRANSLATION_H
#define RECONFIGURE_LIB_BUILD_TRANSLATION_H

#include "BuildModel.h"
#include "Host/Process.h"
#include "reconfigure/Support/Family.h"

namespace reconfigure::build {

/// What the marks stand for. All are absolute.
struct Places {
  /// The top of the source tree, and the folder of the top build script.
  std::string Root, Top;
  /// Holds the generated files.
  std::string Generated;
  /// Holds the programs and libraries.
  std::string Output;

  /// Holds the files that the build writes among its sources.
  std::string overlay() const { return Generated + "/source-tree"; }
  /// Holds the headers that stand for flags.
  std::string flagHeaders() const { return Generated + "/flags"; }

  /// The path with marks of a file that a unit reads.
  std::string withMarks(llvm::StringRef File) const;
};

struct BuiltUnit {
  std::string Directory, File, Spelling, Compiler;
  Words Flags;
  Formula When;
  /// When its warnings, or some of them, fail the build.
  Formula Strict = Formula::truth(false);
};

struct TargetInput {
  enum Kind : uint8_t { Unit, Target, Library, Flag };
  Kind What;
  /// Of the unit or the target.
  size_t Index = 0;
  /// Of the library or the flag.
  Words Text;
  /// Among the settings that make the target.
  Formula When;
};

struct BuiltTarget {
  Product::Kind What;
  /// With marks; and from the top of a build folder.
  std::string Path, Name;
  std::string Tool;
  Formula When;
  std::vector<TargetInput> Inputs;

  bool isLinked() const {
    return What == Product::Program || What == Product::SharedLibrary;
  }
  /// The options that the linker gets, one for each piece of a -Wl,.
  Words linkerOptions() const;
};

struct Translation {
  std::vector<BuiltUnit> Units;
  /// Each comes after those that it takes.
  std::vector<BuiltTarget> Targets;
  /// What must be on the disk, all below Places::Generated.
  std::map<std::string, std::string> Files;
  std::set<std::string> Folders;
  /// The user's files that the build changes or removes.
  Overrides Replaced;
  /// The macros whose flags follow the options, in some unit.
  std::set<std::string> OptionalMacros;
};

Translation translate(const BuildModel &Model, const Places &At);

} // namespace reconfigure::build

#endif
