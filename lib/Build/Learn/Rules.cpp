//===- Rules.cpp - A fact as a function of the options --------------------===//

#include "Learn/Rules.h"

using namespace llvm;

namespace reconfigure::build {

bool predict(ArrayRef<Rule> List, const Setting &Flips) {
  for (const Rule &Each : reverse(List))
    if (includes(Flips, Each.Flips))
      return Each.Value;
  return false;
}

Rules fit(const Column &Values, const Observations &Seen) {
  Rules List;
  for (size_t Index : Seen.smallestFirst()) {
    if (!Values.Known[Index])
      continue;
    const Setting &Flips = Seen.samples()[Index].Flips;
    if (List.empty())
      List.push_back({{}, Values.True[Index], Index});
    else if (predict(List, Flips) != Values.True[Index])
      List.push_back({Flips, Values.True[Index], Index});
  }
  return List;
}

} // namespace reconfigure::build
