//===- Knowledge.h - All that trying a build has told -----------*- C++ -*-===//
//
// This is what the cache keeps. The model is worked out from it in each run.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_BUILD_LEARN_KNOWLEDGE_H
#define RECONFIGURE_LIB_BUILD_LEARN_KNOWLEDGE_H

#include "BuildModel.h"
#include "Learn/Observations.h"

namespace reconfigure::build {

struct Knowledge {
  std::vector<BuildOption> Options;
  Observations Seen;
  /// The flips that no sample which counts has.
  std::map<Flip, Held> HeldFlips;
  std::set<std::string> Gaps;
  /// As in Snapshot; the second, of any setting.
  std::string Compiler;
  bool WritesSources = false;
  /// Platform checks have turned out to depend on the options.
  bool NeedsFreshChecks = false;

  enum class Naming : uint8_t { FlipsOnly, EveryOption };
  /// The default of an option may follow another. Naming it holds it still.
  BuildRequest request(const Setting &Flips, Naming Named) const;
};

void fields(Archive &A, Knowledge &Known);

BuildModel makeModel(const Knowledge &Known);

} // namespace reconfigure::build

#endif
