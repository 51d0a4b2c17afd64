//===- Conditions.cpp - Conditions and witnesses as a user wants them -----===//
//
// An #error rules configurations out as a constraint does, so a condition need
// not repeat it. And the most useful witness is the one nearest to the user's
// build.
//
//===----------------------------------------------------------------------===//

#include "Output/Output.h"

using namespace llvm;

namespace reconfigure {

FeatureModel modelWithExclusions(const Run &R) {
  FeatureModel Model = R.V.Fam.Model;
  size_t Own = Model.Constraints.size();
  StringSet<> Seen;
  for (const Unit &U : R.P.Units)
    for (const Finding &F : U.Result.Findings)
      if (isExclusion(F) && F.Condition.size() <= Formula::Printable &&
          Seen.insert(F.Condition.str()).second)
        Model.Constraints.push_back({!F.Condition, F.Message});
  // A unit that is refused in every configuration is no part of the program.
  if (Model.Constraints.size() > Own && !Solver(Model).satisfiable(Formula()))
    Model.Constraints.resize(Own);
  return Model;
}

void leaveOutExclusions(Report &Results, Solver &Allowed) {
  for (Finding &F : Results.Findings) {
    if (isExclusion(F) || F.Condition.size() < 2 ||
        none_of(F.Condition.names(),
                [&](auto &Name) { return Allowed.constrains(Name); }))
      continue;
    Formula Shorter = Allowed.simplify(F.Condition);
    if (!Shorter.isFalse() && Shorter.size() < F.Condition.size())
      F.Condition = Shorter;
  }
}

std::optional<Configuration> nearestToBuild(const Formula &When,
                                            const Configuration &Witness,
                                            Solver &Allowed) {
  std::vector<std::string> Names;
  // Those of the condition come last, so the others stay as the build has them.
  std::set<std::string> Named = When.names();
  for (const std::string &Name : make_first_range(Witness))
    if (!Named.contains(Name))
      Names.push_back(Name);
  append_range(Names, Named);
  return Allowed.solve(When, Names, Allowed.model().Build.value_or(Witness));
}

void moveWitnessesNearBuild(MutableArrayRef<Finding> Findings,
                            const Formula &Within, Solver &Allowed) {
  if (!Allowed.model().Build)
    return;
  for (Finding &F : Findings) {
    // Only these conditions are proved. The others rest on their witnesses.
    if (!F.Exact || F.Level != Severity::Error || isExclusion(F))
      continue;
    if (auto Nearer = nearestToBuild(F.Condition && Within, F.Witness, Allowed))
      F.Witness = std::move(*Nearer);
  }
}

} // namespace reconfigure
