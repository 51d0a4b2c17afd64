//===- Regions.h - Preprocessing every configuration at once ----*- C++ -*-===//
//
// Clang lexes the files, finds the headers and answers the built-in macros.
// This stage walks every satisfiable region in one pass, with a macro table
// whose definitions have conditions. Preprocessor callbacks then record the
// regions that Clang itself enters, and the tokens it gives, in a
// configuration; they must be those that the conditions predict.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_REGIONS_REGIONS_H
#define RECONFIGURE_REGIONS_REGIONS_H

#include "reconfigure/Frontend/Compiler.h"
#include "reconfigure/Logic/Space.h"
#include "reconfigure/Regions/Stream.h"

namespace reconfigure {

struct RegionOptions {
  /// The most ways in which one macro use or directive may expand.
  unsigned MaxVariants = 256;
  /// The output holds the text of system headers and forced includes too.
  bool HoldAllFiles = false;
  /// If there are any, the stream has only the code at these places, and the
  /// declarations that it names. Line 0 stands for a whole file. Such a stream
  /// can be checked, but not rewritten.
  std::vector<Place> Subjects;
  /// The stream will not be rewritten, so what a string says hardly matters.
  bool OnlyChecked = false;
  /// After a failure, gets the files that had been read.
  std::vector<std::string> *ReadBeforeFailure = nullptr;
  /// Features of the unit that conditions test first, in this order. The others
  /// follow as the source mentions them.
  std::vector<Feature> Order;
};

/// A unit's stream, with the space that its conditions live in.
struct Preprocessed {
  std::unique_ptr<Space> Valid;
  Stream Tokens;
  const SourceFile *Main = nullptr;
};

/// An error means that no configuration can be preprocessed within the limits.
/// Its code is `value_too_large` if the unit as a whole is past one.
llvm::Expected<std::unique_ptr<Preprocessed>>
preprocess(const Compiler &Clang, const Family &F, Solver &S, Lexicon &Words,
           const RegionOptions &Options);

/// Runs Clang's preprocessor in one configuration. Returns where it first
/// departs from the stream, if it does. \p Errors receives those it gave.
std::optional<Caveat> crossCheck(const Compiler &Clang, Preprocessed &Unit,
                                 const Point &At, std::vector<Finding> &Errors);

/// A finding for each #error, if together they are too complex to be lifted
/// around and have to become constraints. Clang has not confirmed them.
std::vector<Finding> manyExclusions(Preprocessed &Unit, Cond Within);

/// Whether \p Name is reserved, or says which compiler, system or kind of build
/// this is. It is then no feature unless the user says so.
bool isPlatformName(llvm::StringRef Name);

/// The main file with each conditional that features take part in resolved.
std::string variant(Preprocessed &Unit, const Point &At);

/// The regions of the user's files, each over all its inclusions.
std::vector<RegionInfo> describeRegions(Preprocessed &Unit);

} // namespace reconfigure

#endif
