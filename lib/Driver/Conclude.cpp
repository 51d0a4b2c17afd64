//===- Conclude.cpp - The report and the exit status ----------------------===//

#include "Run.h"
#include "reconfigure/Analyze/Coverage.h"
#include "reconfigure/Report/Html.h"
#include "reconfigure/Report/Json.h"
#include "reconfigure/Report/Sarif.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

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
  completeWitnesses(Results, *R.Logic);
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
