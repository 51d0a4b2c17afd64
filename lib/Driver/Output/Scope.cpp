//===- Scope.cpp - What a check has covered -------------------------------===//
//
// "0 errors" means little without this. An option that stayed fixed is the most
// likely reason for a bug that was missed.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Build/Steps.h"
#include "Kernel/Kernel.h"
#include "Output/Output.h"
#include "reconfigure/Lift/Lift.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

static void noteUncheckedConstants(const Project &P, CheckScope &Scope) {
  std::set<Place> Places;
  for (const Unit &U : P.Units)
    for (const Caveat &Each : U.Result.Caveats)
      if (Each.Message == UncheckedConstant)
        Places.insert(Each.Where);
  if (Places.empty())
    return;
  const Place &First = *Places.begin();
  Scope.Notes.push_back(
      "not covered: errors that only some values of a widely varying constant "
      "give, at " +
      sys::path::filename(First.File).str() + ":" + utostr(First.Line) +
      (Places.size() == 1 ? ""
                          : " and " + utostr(Places.size() - 1) +
                                " more of the report's caveats"));
}

CheckScope scopeOf(const Run &R) {
  CheckScope Scope;
  std::set<std::string> Varied;
  StringMap<StringRef> Reached;
  size_t Unfinished = 0;
  for (const Unit &U : R.P.Units) {
    for (const Feature &F : U.Result.Features)
      Varied.insert(F.Name);
    Varied.merge(U.Presence.names());
    for (const MacroInfo &M : U.Result.Macros)
      Reached.try_emplace(M.Name, M.Reason);
    Unfinished += U.Result.Status != UnitStatus::Complete;
  }
  Scope.Varied.assign(Varied.begin(), Varied.end());
  Scope.Notes = R.S.Limits;
  Scope.Revision = R.S.Opts.Since;
  if (interruption())
    Scope.Notes.push_back("not covered: the run was interrupted, with " +
                          utostr(R.P.Units.size() - Unfinished) + " of " +
                          utostr(R.P.Units.size()) +
                          " units checked for errors");
  else if (Unfinished && R.P.Units.size() > 1)
    Scope.Notes.push_back("not covered: some configurations of " +
                          utostr(Unfinished) +
                          (Unfinished == 1 ? " unit" : " units"));
  noteUncheckedConstants(R.P, Scope);
  if (R.P.Build)
    addHeldOptions(*R.P.Build, Scope);
  if (R.S.Opts.Test && R.P.Build &&
      any_of(R.P.Build->translation().Units,
             [](const auto &U) { return !U.Strict.isFalse(); }))
    Scope.Notes.emplace_back("not checked: warnings, though the build has "
                             "-Werror; --check finds those that fail it");
  if (R.V.ChecksKernel)
    addKernelScope(R, Scope);
  if (!R.V.Sources)
    return Scope;

  // --feature would stop those that were found from varying.
  StringRef Flag = R.V.Selected.restricts() ? "--feature=" : "--free=";
  for (const auto &[Name, Held] : R.V.Sources->held()) {
    if (R.P.Build && R.P.Build->translation().OptionalMacros.contains(Name))
      continue;
    // A unit may know better, as when a system header defines the macro.
    auto Known = Reached.find(Name);
    auto Surveyed = R.V.Fam.Surveyed.find(Name);
    if (Surveyed != R.V.Fam.Surveyed.end() &&
        (Varied.contains(Name) ||
         (Known == Reached.end() ? !R.V.Sources->isTestedInCode(Name)
                                 : Known->second != Held.Reason)))
      continue;
    Scope.Fixed.push_back(
        {Name, Held.Reason,
         Held.Request.empty()
             ? "-- -D" + Name + "=VALUE"
             : (Held.Overrides ? "--free=" : Flag).str() + Held.Request});
  }
  return Scope;
}

} // namespace reconfigure
