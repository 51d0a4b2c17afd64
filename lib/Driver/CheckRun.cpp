//===- CheckRun.cpp - --check, --analyze and --cover for a whole run ------===//

#include "Run.h"
#include "reconfigure/Analyze/Coverage.h"
#include "reconfigure/Report/Json.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"

using namespace llvm;

namespace reconfigure {

Error prepareCheck(Run &R) {
  Options &Opts = R.Opts;
  if (Opts.Warnings && Opts.What == Task::Lift && !Opts.Cover && !Opts.Shards &&
      !Opts.Output.empty())
    return createStringError("--check and --analyze write no program, so -o "
                             "has no use; see --report");
  if (!Opts.Baseline.empty() && !Opts.Warnings)
    return createStringError("--baseline needs --check or --analyze");
  for (AnalyzerKind Kind : Opts.Check.Analyzers)
    if (Error E = checkInstalled(Kind))
      return E;
  for (AnalyzerKind Kind : make_first_range(Opts.Check.Analysis.Arguments))
    if (!Opts.Check.Analyzers.contains(Kind))
      say("warning", "--analyzer-arg for " + analyzerName(Kind) +
                         " has no use without --analyze=" + analyzerName(Kind));
  Opts.Check.Analysis.Entry = Opts.Rewrite.Entry;
  Opts.Check.KeepText = !Opts.Html.empty();
  if (Opts.Baseline.empty())
    return Error::success();
  R.Files.addInput(Opts.Baseline);
  auto Text = MemoryBuffer::getFile(Opts.Baseline);
  if (!Text)
    return createStringError("cannot read '" + Opts.Baseline +
                             "': " + Text.getError().message());
  return readReport((*Text)->getBuffer(), Opts.Baseline).moveInto(R.Baseline);
}

Error writeCover(Run &R) {
  std::vector<UnitResult> Units;
  for (const Unit &U : R.Units)
    Units.push_back(U.Result);
  Cover Chosen = coverRegions(Units, R.program());
  Report Paths{absolutePath(".")};
  for (const Place &Where : Chosen.Unbuildable)
    say("warning", Paths.display(Where.File) + ":" + Twine(Where.Line) +
                       ": no configuration that compiles enters this region");
  std::string Text;
  for (const Configuration &Config : Chosen.Configurations) {
    std::vector<std::string> Items;
    for (const auto &[Name, Value] : completed(Config, R.program()))
      if (!R.Fam.Model.lookup(Name).Boolean)
        Items.push_back(Name + "=" + itostr(Value));
      else if (Value)
        Items.push_back(Name);
    Text += join(Items, ",") + "\n";
  }
  return R.Files.write(R.Opts.Output.empty() ? "-" : R.Opts.Output, Text);
}

} // namespace reconfigure
