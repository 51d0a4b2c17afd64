//===- Conclude.cpp - The report and the exit status ----------------------===//

#include "Run.h"
#include "reconfigure/Analyze/Coverage.h"
#include "reconfigure/Report/Html.h"
#include "reconfigure/Report/Json.h"
#include "reconfigure/Report/Sarif.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

/// A witness names only the features that matter to it. The others stay as the
/// build has them, where the model allows.
static std::string dotConfigOf(Run &R, const Finding &F) {
  const FeatureModel &Model = R.Fam.Model;
  std::vector<Formula> Values;
  for (const auto &[Name, Value] : F.Witness)
    Values.push_back(Formula::make(
        Formula::Equal, {Formula::name(Name), Formula::number(Value)}));
  std::vector<std::string> Names;
  append_range(Names, make_first_range(Model.Features));
  Configuration Config =
      R.program()
          .solve(Formula::make(Formula::And, Values), Names, R.BuildValues)
          .value_or(F.Witness);
  return R.Kconfig ? formatDotConfig(*R.Kconfig, Config)
                   : formatDotConfig(Model, Config);
}

static Error writeWitnesses(Run &R, const Report &Results) {
  for (auto [Index, F] : enumerate(Results.Findings)) {
    std::string Path = (R.Opts.Witnesses + "/" + Twine(Index + 1) + "-" +
                        sys::path::filename(F.Where.File) + "-" +
                        Twine(F.Where.Line) + ".config")
                           .str();
    if (Error E = R.Files.write(Path, dotConfigOf(R, F)))
      return E;
  }
  return Error::success();
}

Report writeResults(Run &R) {
  std::vector<UnitResult> Units;
  for (const Unit &U : R.Units)
    // After bad input, units are never started.
    if (!U.Result.File.empty())
      Units.push_back(U.Result);
  std::vector<Finding> Others = R.Link.Findings;
  if (R.Opts.Warnings && !R.Opts.Shards) {
    bool Narrowed = !R.Opts.Features.empty() || !R.Opts.Fixed.empty();
    for (Finding &F : regionFindings(Units, *R.Logic, R.Kconfig && Narrowed))
      // A unit that was left out may read the rest of a header.
      if (R.Whole ||
          any_of(Units, [&](auto &U) { return U.File == F.Where.File; }))
        Others.push_back(std::move(F));
  }
  Report Results = makeReport(absolutePath("."), std::move(Units),
                              std::move(Others), *R.Logic);
  applyBaseline(Results, R.Baseline, *R.Logic);
  if (!R.Opts.Witnesses.empty())
    R.fail(writeWitnesses(R, Results));
  auto Write = [&](StringRef Path, function_ref<void(raw_ostream &)> Format) {
    Results.Errors = R.Errors;
    if (Path.empty())
      return;
    std::string Text;
    raw_string_ostream OS(Text);
    Format(OS);
    R.fail(R.Files.writeResults(Path, Text));
  };
  Write(R.Opts.Html, [&](auto &OS) { writeHtml(Results, R.Fam.Model, OS); });
  Write(R.Opts.Sarif, [&](auto &OS) { writeSarif(Results, R.Fam.Model, OS); });
  Write(R.Opts.Report, [&](auto &OS) { writeReport(Results, OS); });
  return Results;
}

ExitStatus conclude(Run &R) {
  Report Results = writeResults(R);
  errs().enable_colors(errs().has_colors());
  printReport(Results, R.Fam.Model, errs(),
              {.Unconfirmed = R.Opts.ShowUnconfirmed,
               .Paths = R.Opts.ShowPaths,
               .Caveats = !R.Opts.Warnings});
  if (R.Opts.Stats && !Results.Units.empty())
    printStats(R, errs());

  auto Count = [&](UnitStatus Status) {
    return count_if(Results.Units, [&](auto &U) { return U.Status == Status; });
  };
  if (R.Opts.isProject() && !Results.Units.empty())
    errs() << Results.Units.size()
           << (Results.Units.size() == 1 ? " unit: " : " units: ")
           << Count(UnitStatus::Complete) << " complete, "
           << Count(UnitStatus::Partial) << " partial, "
           << Count(UnitStatus::Failed) << " failed; "
           << summarizeFindings(Results) << '\n';
  else if (R.Opts.Warnings && !Results.Units.empty())
    errs() << summarizeFindings(Results) << '\n';

  if (!R.Errors.empty() || Count(UnitStatus::Failed))
    return Failure;
  if (R.Opts.Warnings && R.Opts.FailOn && fails(Results, *R.Opts.FailOn))
    return Found;
  return reachedLimit(Results) ? Limited : Done;
}

} // namespace reconfigure
