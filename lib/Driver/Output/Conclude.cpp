//===- Conclude.cpp - The report and the exit status ----------------------===//

#include "Output/Formats.h"
#include "Output/Output.h"
#include "reconfigure/Analyze/Coverage.h"
#include "reconfigure/Report/Text.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

Report writeResults(Run &R) {
  std::vector<UnitResult> Units;
  for (const Unit &U : R.P.Units)
    // After bad input, units are never started.
    if (!U.Result.File.empty())
      Units.push_back(U.Result);
  std::vector<Finding> Others = R.Linked.Faults.Findings;
  if (R.S.Opts.Warnings && !R.S.Opts.Shards) {
    bool Narrowed = !R.S.Opts.Features.empty() || !R.S.Opts.Fixed.empty();
    for (Finding &F :
         regionFindings(Units, *R.V.Logic, R.V.Kconfig && Narrowed))
      // A unit that was left out may read the rest of a header.
      if (R.P.Whole ||
          any_of(Units, [&](auto &U) { return U.File == F.Where.File; }))
        Others.push_back(std::move(F));
  }
  Report Results = makeReport(absolutePath("."), std::move(Units),
                              std::move(Others), *R.V.Logic);
  applyBaseline(Results, R.Baseline, *R.V.Logic);
  if (!R.S.Opts.Witnesses.empty())
    R.S.fail(writeWitnesses(R, Results));
  completeWitnesses(Results, *R.V.Logic);
  // The JSON report comes last, so that it tells of the others' failures.
  for (const ReportFormat &Format : reverse(reportFormats())) {
    Results.Errors = R.S.Errors;
    std::string Path = Format.path(R.S.Opts), Text;
    if (Path.empty())
      continue;
    raw_string_ostream OS(Text);
    Format.Write(Results, R.V.Fam.Model, OS);
    R.S.fail(R.S.Files.writeResults(Path, Text));
  }
  return Results;
}

static size_t countUnits(const Report &Results, UnitStatus Status) {
  return count_if(Results.Units, [&](auto &U) { return U.Status == Status; });
}

void printResults(const Run &R, const Report &Results) {
  errs().enable_colors(errs().has_colors());
  printReport(Results, R.V.Fam.Model, errs(),
              {.Unconfirmed = R.S.Opts.ShowUnconfirmed,
               .Paths = R.S.Opts.ShowPaths,
               .Caveats = !R.S.Opts.Warnings});
  if (R.S.Opts.Stats && !Results.Units.empty())
    printStats(R, errs());

  if (R.S.Opts.isProject() && !Results.Units.empty())
    errs() << Results.Units.size()
           << (Results.Units.size() == 1 ? " unit: " : " units: ")
           << countUnits(Results, UnitStatus::Complete) << " complete, "
           << countUnits(Results, UnitStatus::Partial) << " partial, "
           << countUnits(Results, UnitStatus::Failed) << " failed; "
           << summarizeFindings(Results) << '\n';
  else if (R.S.Opts.Warnings && !Results.Units.empty())
    errs() << summarizeFindings(Results) << '\n';
}

ExitStatus exitStatus(const Run &R, const Report &Results) {
  if (!R.S.Errors.empty() || countUnits(Results, UnitStatus::Failed))
    return Failure;
  if (R.S.Opts.Warnings && R.S.Opts.FailOn && fails(Results, *R.S.Opts.FailOn))
    return Found;
  return reachedLimit(Results) ? Limited : Done;
}

} // namespace reconfigure
