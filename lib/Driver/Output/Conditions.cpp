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

std::optional<FeatureModel> modelWithExclusions(const Run &R) {
  std::optional<FeatureModel> Model;
  StringSet<> Seen;
  for (const Unit &U : R.P.Units)
    for (const Finding &F : U.Result.Findings)
      if ((isExclusion(F) || !missingLibraryHeader(F, R).empty()) &&
          F.Condition.size() <= Formula::Printable &&
          Seen.insert(F.Condition.str()).second)
        (Model ? *Model : Model.emplace(R.V.Fam.Model))
            .Constraints.push_back({!F.Condition, F.Message});
  // A unit that is refused in every configuration is no part of the program.
  if (Model && !Solver(*Model).satisfiable(Formula()))
    Model.reset();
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

/// \p F without the parts, of at least \p Long, that only keep it out of
/// \p Broken.
static Formula withoutGuards(const Formula &F, const Formula &Broken,
                             uint64_t Long, Solver &Allowed) {
  std::vector<Formula> Parts = F.operands();
  if (F.kind() == Formula::Or)
    for (Formula &Part : Parts)
      Part = withoutGuards(Part, Broken, Long, Allowed);
  else if (F.kind() != Formula::And)
    return F;
  for (size_t I = Parts.size(); F.kind() == Formula::And && I--;) {
    Formula Part = std::exchange(Parts[I], Formula());
    if (Part.size() < Long ||
        !Allowed.implies(Formula::make(Formula::And, Parts) && !Part, Broken))
      Parts[I] = Part;
  }
  return Formula::make(F.kind(), std::move(Parts));
}

void leaveOutEarlierErrors(Report &Results, Solver &Allowed) {
  constexpr uint64_t Long = 4;
  auto IsInHeader = [](const Finding &F) {
    return F.Check == "compile" && F.Confirmed && F.Where.File != F.Unit;
  };
  Formula InHeaders = Formula::truth(false), Anywhere = InHeaders;
  for (const Finding &F : Results.Findings) {
    if (IsInHeader(F))
      InHeaders = InHeaders || F.Condition;
    if (F.Check == "compile" && F.Confirmed && F.Level == Severity::Error)
      Anywhere = Anywhere || F.Condition;
  }
  for (Finding &F : Results.Findings) {
    bool Links = F.Check == "link" && F.Condition.size() > Long;
    const Formula &Broken = Links ? Anywhere : InHeaders;
    if (Broken.isFalse() || isExclusion(F) || IsInHeader(F))
      continue;
    if (Formula Shorter =
            withoutGuards(F.Condition, Broken, Links ? 0 : Long, Allowed);
        Shorter.size() < F.Condition.size() &&
        !Allowed.implies(F.Condition, Broken))
      F.Condition = Allowed.simplify(Shorter);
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

static size_t distance(const Configuration &Witness,
                       const Configuration &Build) {
  return count_if(Witness, [&](const auto &Entry) {
    return Entry.second != Formula::name(Entry.first).evaluate(Build);
  });
}

void moveWitnessesNearBuild(MutableArrayRef<Finding> Findings,
                            const Formula &Within, const Formula &Broken,
                            Solver &Allowed) {
  constexpr size_t Far = 16;
  if (!Allowed.model().Build)
    return;
  for (Finding &F : Findings) {
    // A condition that is not proved rests on its witness, unless that is too
    // far from the build to be printed.
    bool Proved = F.Exact && (F.Level == Severity::Error || F.Check == "link" ||
                              F.Check == "-W#warnings");
    if (isExclusion(F) || !F.Analyzer.empty() ||
        (!Proved && distance(F.Witness, *Allowed.model().Build) <= Far))
      continue;
    Formula Where = F.Condition && Within;
    if (F.Level != Severity::Error)
      Where = Where && !Broken;
    if (auto Nearer = nearestToBuild(Where, F.Witness, Allowed))
      F.Witness = std::move(*Nearer);
  }
}

} // namespace reconfigure
