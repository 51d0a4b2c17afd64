//===- Listings.cpp - The tables of --list-features and --stats -----------===//

#include "Build/Steps.h"
#include "Output/Output.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FormatVariadic.h"

using namespace llvm;

namespace reconfigure {

using Row = std::vector<std::string>;

static std::string formatTable(ArrayRef<Row> Rows) {
  std::vector<size_t> Widths(Rows.front().size());
  for (const Row &Cells : Rows)
    for (auto [Width, Cell] : zip(Widths, Cells))
      Width = std::max(Width, Cell.size());
  std::string Text;
  for (const Row &Cells : Rows) {
    std::string Line;
    for (auto [Width, Cell] : zip(Widths, Cells))
      Line.append(Cell).append(Width - Cell.size() + 2, ' ');
    Text.append(StringRef(Line).rtrim()).push_back('\n');
  }
  return Text;
}

/// Without --check the list is that of a rewrite. This says where a check
/// differs.
static void annotateForCheck(Run &R, std::map<std::string, MacroInfo> &Macros) {
  Family Checked = R.V.Selected.family();
  Configuration Ignored;
  R.V.survey(R.P).apply(Checked, Ignored);
  for (const auto &[Name, Verdict] : Checked.Surveyed) {
    auto It = Macros.find(Name);
    if (It == Macros.end()) {
      if (Verdict.Varies && R.V.Sources->isTestedInCode(Name))
        Macros[Name] = {Name, false, "only --check varies it",
                        Verdict.FirstTest};
    } else if (MacroInfo &M = It->second; Verdict.Varies && !M.Varies) {
      // A system header may overrule the survey, unless the project sets it.
      if (R.V.Sources->isSetByProject(Name))
        M.Reason += "; only --check varies it";
    } else if (!Verdict.Varies && M.Varies && !R.V.Fam.Guessed.contains(Name)) {
      M.Varies = false;
      M.Reason = Verdict.Reason + "; only a rewrite varies it";
    }
  }
}

std::string listFeatures(Run &R) {
  std::map<std::string, MacroInfo> Macros;
  for (const Unit &U : R.P.Units)
    for (const MacroInfo &M : U.Result.Macros)
      if (auto [It, New] = Macros.emplace(M.Name, M);
          M.Varies && !It->second.Varies)
        It->second = M;
  for (const std::string &Name : make_first_range(R.V.Fam.Model.Features))
    if (!R.V.Fam.Surveyed.contains(Name))
      Macros.emplace(Name, MacroInfo{Name, true, "no conditional tests it"});
  if (!R.S.Opts.Warnings && !R.V.Kconfig)
    annotateForCheck(R, Macros);
  if (R.P.Build)
    listOptions(R, Macros);

  Report Paths{absolutePath(".")};
  std::vector<Row> Rows{{"MACRO", "KIND", "WHY", "FIRST TEST"}};
  for (bool Varying : {true, false})
    for (const auto &[Name, M] : Macros) {
      if (M.Varies != Varying)
        continue;
      Feature F = R.V.Fam.Model.lookup(Name);
      Rows.push_back(
          {Name,
           !M.Varies   ? "fixed"
           : F.Boolean ? "boolean"
                       : "integer " + itostr(F.Low) + ".." + itostr(F.High),
           M.Reason,
           M.FirstTest.File.empty() ? ""
                                    : Paths.display(M.FirstTest.File) + ":" +
                                          utostr(M.FirstTest.Line)});
    }
  return formatTable(Rows);
}

void printStats(const Run &R, raw_ostream &OS) {
  std::vector<Row> Rows{{"PARSES", "SOLVER-CALLS", "SECONDS", "PEAK-MB",
                         "SOURCE-BYTES", "OUTPUT-BYTES", "FROM", "UNIT"}};
  for (const Unit &U : R.P.Units) {
    const UnitStats &S = U.Result.Stats;
    Rows.push_back({utostr(S.Parses), utostr(S.SolverCalls),
                    formatv("{0:f3}", U.Cost.Seconds),
                    utostr(U.Cost.PeakBytes >> 20), utostr(S.SourceBytes),
                    utostr(S.OutputBytes), U.Reused ? "stored" : "source",
                    U.Name});
  }
  OS << formatTable(Rows);
}

} // namespace reconfigure
