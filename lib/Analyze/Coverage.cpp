#include "reconfigure/Analyze/Coverage.h"
#include "Reasoner.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure {

std::vector<Configuration> meetGoals(std::vector<Formula> Goals,
                                     const Formula &Base,
                                     ArrayRef<std::string> Names, Solver &Logic,
                                     size_t Limit) {
  analysis::Reasoner S(Logic, Names);
  std::set<std::string> Seen;
  erase_if(Goals, [&](const Formula &Goal) {
    return !Seen.insert(Goal.str()).second || !S.satisfiable(Base && Goal);
  });
  std::vector<Configuration> Result;
  while (!Goals.empty() && Result.size() < Limit) {
    Result.push_back(S.pack(Goals, Base));
    // The first goal is always met.
    Goals.erase(Goals.begin());
    erase_if(Goals, [&](const Formula &G) { return G.holds(Result.back()); });
  }
  return Result;
}

Cover coverRegions(ArrayRef<UnitResult> Units, Solver &S) {
  std::map<Place, std::vector<Formula>> Presences;
  std::set<std::string> Names;
  std::vector<Formula> Broken, Goals;
  for (const UnitResult &Unit : Units) {
    if (Unit.Status == UnitStatus::Failed)
      continue;
    Broken.push_back(Unit.Broken);
    Goals.push_back(Unit.Presence);
    Names.merge(Unit.Presence.names());
    for (const Feature &F : Unit.Features)
      Names.insert(F.Name);
    for (const RegionInfo &R : Unit.Regions)
      Presences[{R.File, R.FirstLine}].push_back(Unit.Presence && R.Presence);
  }
  Formula Builds = !Formula::make(Formula::Or, std::move(Broken));
  std::vector<std::string> Order(Names.begin(), Names.end());
  analysis::Reasoner Ask(S, Order);
  Cover Result;
  for (auto &[Where, Parts] : Presences) {
    Formula Entered = Formula::make(Formula::Or, std::move(Parts));
    if (Ask.satisfiable(Entered && Builds))
      Goals.push_back(Entered);
    else if (Ask.satisfiable(Entered))
      Result.Unbuildable.push_back(Where);
  }
  Result.Configurations = meetGoals(std::move(Goals), Builds, Order, S);
  return Result;
}

} // namespace reconfigure
