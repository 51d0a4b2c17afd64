//===- RuntimeUnit.cpp - The unit that chooses ----------------------------===//
//
// A project's units share one choice of configuration. It is made in a unit of
// its own, which also refuses what does not build and picks the right `main`.
//
//===----------------------------------------------------------------------===//

#include "Firmware/Firmware.h"
#include "Output/Output.h"

using namespace llvm;

namespace reconfigure {

/// When the unit defines `main`, if other units do so in other configurations.
static Formula ownsMain(const LinkPlan &Plan, const Unit &U) {
  Formula When = Formula::truth(false);
  for (const Symbol &S : U.Result.Symbols)
    if (S.Name == "main" && Plan.Dispatched.count(S.Name))
      for (const SymbolDefinition &D : S.Definitions)
        When = When || D.When;
  return U.Presence && When;
}

static Runtime runtimeOf(Run &R, const RuntimeScope &Scope) {
  Runtime Shared{R.S.Opts.Rewrite.Kind, &R.Linked.solver().model()};
  Shared.Shared = true;
  Shared.BareMetal = isBareMetal(R.P);
  Shared.Preset = Scope.Preset;
  Shared.Choices = Scope.Choices;
  std::set<std::string> Known;
  auto Add = [&](const Feature &F) {
    if (Known.insert(F.Name).second)
      Shared.Features.push_back(F);
  };
  DenseSet<const Unit *> Own(Scope.Units.begin(), Scope.Units.end());
  for (const Unit &U : R.P.Units) {
    const UnitResult &Result = U.Result;
    if (Result.Status == UnitStatus::Failed)
      continue;
    for_each(Result.Features, Add);
    Shared.StartsPrograms |= any_of(Result.Symbols, [](const Symbol &Each) {
      return Each.Referenced && startsPrograms(Each.Name);
    });
    if (!Own.contains(&U))
      continue;
    if (!Result.Startup.empty())
      Shared.Startups.push_back(Result.Startup);
    for (const auto &[When, Reason] :
         {std::pair(Result.Broken, " does not compile"),
          std::pair(Result.Uncovered, " was not lifted")})
      if (!When.isFalse())
        Shared.Refusals.push_back({U.Presence && When, U.Name + Reason});
  }
  append_range(Shared.Refusals, Scope.Refusals);
  for_each(make_second_range(Scope.Others), Add);

  std::vector<Formula> Read;
  for (const Refusal &Refused : Shared.Refusals)
    Read.push_back(Refused.When);
  for (const Unit *U : Scope.Units)
    Read.push_back(ownsMain(*Scope.Plan, *U));
  for (const auto &Providers : make_second_range(Scope.Plan->Dispatched))
    for (const LinkPlan::Provider &P : Providers)
      Read.push_back(P.When);
  for (const Formula &F : Read)
    for (const std::string &Name : F.names())
      Add(R.V.Fam.Model.lookup(Name));
  return Shared;
}

/// The `main` that calls the renamed ones.
static std::string dispatchMain(const RuntimeScope &Scope,
                                const Runtime &Shared) {
  std::string Declarations, Body;
  for (const Unit &U : make_pointee_range(Scope.Units))
    if (Formula When = ownsMain(*Scope.Plan, U); !When.isFalse()) {
      std::string Name = "reconfigure_main_" + U.Id;
      Declarations += "int " + Name + "(int, char **, char **);\n";
      Body += "  if (" + When.str(Shared.Prefix) + ")\n    return " + Name +
              "(count, words, environment);\n";
    }
  if (Body.empty())
    return "";
  if (Shared.Kind != Dialect::Run)
    Body = "  " + entryStatements(Shared) + "\n" + Body;
  return Declarations +
         "int main(int count, char **words, char **environment) {\n" + Body +
         "  return 125;\n}\n";
}

std::string runtimeSource(Run &R, const RuntimeScope &Scope) {
  Runtime Shared = runtimeOf(R, Scope);
  return runtimeUnit(Shared) + dispatchMain(Scope, Shared) +
         entryStubs(R, Scope, Shared.Prefix);
}

std::string runtimeSource(Run &R) {
  RuntimeScope All{{}, &R.Linked.Plan, R.Linked.Faults.Refusals};
  append_range(All.Units, make_pointer_range(R.P.Units));
  return runtimeSource(R, All);
}

} // namespace reconfigure
