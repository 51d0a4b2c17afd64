#include "Output/Formats.h"
#include "../Report/Tests.h"
#include "reconfigure/Report/Html.h"
#include "reconfigure/Report/Json.h"
#include "reconfigure/Report/Sarif.h"

using namespace llvm;

namespace reconfigure {

ArrayRef<ReportFormat> reportFormats() {
  static const ReportFormat Table[] = {
      {"report", "Write the results as JSON, on failure too.",
       [](const Report &R, const FeatureModel &, raw_ostream &OS) {
         writeReport(R, OS);
       },
       &Options::Report},
      {"sarif", "Write the findings as SARIF 2.1.0.", writeSarif,
       &Options::Sarif},
      {"html", "Write the results and the sources as one page.", writeHtml,
       &Options::Html},
      {"junit", "Write the results of --test as JUnit XML.",
       [](const Report &R, const FeatureModel &Model, raw_ostream &OS) {
         writeJUnit(R, Model, OS);
       }},
  };
  return Table;
}

std::string ReportFormat::path(const Options &Opts) const {
  if (Field)
    return Opts.*Field;
  auto It = Opts.OtherReports.find(Option);
  return It == Opts.OtherReports.end() ? "" : It->second;
}

void ReportFormat::setPath(Options &Opts, StringRef Path) const {
  (Field ? Opts.*Field : Opts.OtherReports[Option.str()]) = Path;
}

} // namespace reconfigure
