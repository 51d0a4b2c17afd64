//===- Witnesses.cpp - Configurations that a user can build ---------------===//
//
// The stages give values only to the features that a unit reads. The model may
// need others on:
//
//   !TLS || NET       the witness TLS becomes NET,TLS
//
//===----------------------------------------------------------------------===//

#include "Kconfig/Translate.h"
#include "Output/Output.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

// A model can have thousands of features, so the solver is asked only about
// those of the constraints that do not hold yet.
Configuration completed(Configuration Config, Solver &S) {
  const FeatureModel &Model = S.model();
  Configuration Settled, Whole;
  for (const auto &[Name, Value] : Config)
    if (S.constrains(Name))
      Settled[Name] = Whole[Name] = Value;
  for (const auto &[Name, F] : Model.Features)
    if (S.constrains(Name))
      Whole.emplace(Name, F.Low);
  while (true) {
    std::set<std::string> Blamed;
    bool Broken = false;
    for (const Constraint &C : Model.Constraints)
      if (!C.Condition.holds(Whole)) {
        Broken = true;
        Blamed.merge(C.Condition.names());
      }
    // A name that is no feature takes whichever value fits.
    if (!Broken || S.satisfiable(Formula(), Whole))
      return Config;
    std::vector<std::string> Open, Suspects;
    for (const std::string &Name : make_first_range(Whole))
      if (!Settled.contains(Name))
        (Blamed.contains(Name) ? Suspects : Open).push_back(Name);
    auto Found = S.solve(hasValues(Settled), Suspects.empty() ? Open : Suspects,
                         Settled);
    if (!Found)
      return Config;
    for (const auto &[Name, Value] : *Found) {
      if (Whole[Name] != Value)
        Config[Name] = Whole[Name] = Value;
      Settled[Name] = Value;
    }
  }
}

void completeWitnesses(Report &Results, Solver &S) {
  std::map<Configuration, Configuration> Known;
  for (Finding &F : Results.Findings) {
    auto [It, New] = Known.try_emplace(F.Witness);
    if (New)
      It->second = completed(F.Witness, S);
    F.Witness = It->second;
  }
}

/// A witness names only the features that matter to it. The others stay as the
/// build has them, where the model allows.
static std::string dotConfigOf(Run &R, const Finding &F) {
  const FeatureModel &Model = R.V.Fam.Model;
  std::vector<std::string> Names;
  if (R.V.ChecksKernel)
    Names = kconfig::byPrecedence(*R.V.Kconfig);
  else
    append_range(Names, make_first_range(Model.Features));
  Configuration Config =
      (R.V.ChecksKernel ? *R.V.Logic : R.Linked.solver())
          .solve(hasValues(F.Witness), Names, R.V.BuildValues)
          .value_or(F.Witness);
  return R.V.Kconfig ? formatDotConfig(*R.V.Kconfig, Config)
                     : formatDotConfig(Model, Config);
}

Error writeWitnesses(Run &R, const Report &Results) {
  for (auto [Index, F] : enumerate(Results.Findings)) {
    std::string Path = (R.S.Opts.Witnesses + "/" + Twine(Index + 1) + "-" +
                        sys::path::filename(F.Where.File) + "-" +
                        Twine(F.Where.Line) + ".config")
                           .str();
    if (Error E = R.S.Files.write(Path, dotConfigOf(R, F)))
      return E;
  }
  return Error::success();
}

} // namespace reconfigure
