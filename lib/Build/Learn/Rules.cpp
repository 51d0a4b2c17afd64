//===- Rules.cpp - A fact as a function of the options --------------------===//

#include "Learn/Rules.h"

using namespace llvm;

namespace reconfigure::build {

bool predict(ArrayRef<Rule> List, const Setting &Flips) {
  if (List.empty())
    return false;
  for (auto [Index, Each] : enumerate(List))
    if (Each.Value != List[0].Value && includes(Flips, Each.Flips) &&
        none_of(List.drop_front(Index), [&](const Rule &Later) {
          return cancels(Later, Each) && includes(Flips, Later.Flips);
        }))
      return Each.Value;
  return List[0].Value;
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
