//===- Warnings.cpp - The compiler as an analyzer -------------------------===//
//
// The build's flags decide which warnings count, with one exception. What some
// configurations use and others leave unused belongs under a conditional, so
// that is reported even if the build does not ask about unused code.
//
//===----------------------------------------------------------------------===//

#include "SearchSpace.h"
#include "reconfigure/Frontend/Compiler.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;
using namespace reconfigure::analysis;

namespace reconfigure {
namespace {

constexpr StringRef UnusedChecks[] = {"-Wunused-function", "-Wunused-variable",
                                      "-Wunused-const-variable",
                                      "-Wunneeded-internal-declaration"};

class Warnings : public Analyzer {
public:
  Warnings(Compiler Clang, const FeatureModel &Model)
      : Analyzer({.Local = true, .Tolerant = true}), Clang(std::move(Clang)),
        Model(Model) {}

  Outcome variant(const Configuration &Config, const Focus &) override {
    Outcome Result;
    for (const Finding &F : Clang.diagnose(flagsFor(Model, Config)))
      if (F.Level == Severity::Warning)
        Result.Alarms.push_back({F.Where, F.Check, F.Message});
    return Result;
  }

private:
  Compiler Clang;
  const FeatureModel &Model;
};

/// The build's own flags come later, and so can turn these off again.
Command withUnusedChecks(Command Cmd) {
  for (StringRef Check : UnusedChecks)
    Cmd.Flags.insert(Cmd.Flags.begin(), Check.str());
  return Cmd;
}

} // namespace

Analysis checkWarnings(ArrayRef<Finding> Leads, const Subject &In, Solver &S,
                       const AnalyzeOptions &Options) {
  std::optional<Compiler> Build, Stricter;
  const Overrides &Files = In.Features.Files;
  if (Error E = joinErrors(
          Compiler::create(In.Cmd, Files).moveInto(Build),
          Compiler::create(withUnusedChecks(In.Cmd), Files).moveInto(Stricter)))
    return {Leads.vec(), {{{In.Cmd.File}, toString(std::move(E))}}};
  Warnings Tool(std::move(*Stricter), S.model());
  Analysis Result = search(Tool, Leads, In, S, Options);

  SearchSpace Configs(In, S, Tool.Is);
  std::map<Configuration, std::vector<Finding>> AsBuilt;
  erase_if(Result.Findings, [&](const Finding &F) {
    // A lead comes from a parse without macros, in which Clang warns of more.
    if (!F.Confirmed || !is_contained(UnusedChecks, F.Check))
      return !F.Confirmed;
    if (!Configs.reasoner().implies(Configs.domain(F.Where) && !In.Unit.Broken,
                                    F.Condition))
      return false;
    auto [It, New] = AsBuilt.try_emplace(F.Witness);
    if (New)
      It->second = Build->diagnose(flagsFor(S.model(), F.Witness));
    return none_of(It->second, [&](const Finding &Other) {
      return Other.Where == F.Where && Other.Message == F.Message;
    });
  });
  for (Finding &F : Result.Findings)
    F.Condition =
        Configs.reasoner().simplify(F.Condition, !excludedOnPurpose(In.Unit));
  Result.VariantRuns += AsBuilt.size();
  return Result;
}

} // namespace reconfigure
