//===- Cover.cpp - The configurations that --cover prints -----------------===//

#include "Build/Steps.h"
#include "Output/Output.h"
#include "reconfigure/Analyze/Coverage.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

Error writeCover(Run &R) {
  std::vector<UnitResult> Units;
  for (const Unit &U : R.P.Units)
    Units.push_back(U.Result);
  Cover Chosen = coverRegions(Units, R.Linked.solver());
  Report Paths{absolutePath(".")};
  for (const Place &Where : Chosen.Unbuildable)
    say("warning", Paths.display(Where.File) + ":" + Twine(Where.Line) +
                       ": no configuration that compiles enters this region");
  std::string Text;
  for (const Configuration &Config : Chosen.Configurations) {
    std::vector<std::string> Items;
    for (const auto &[Name, Value] : completed(Config, R.Linked.solver()))
      if (!R.V.Fam.Model.lookup(Name).Boolean)
        Items.push_back(Name + "=" + itostr(Value));
      else if (Value)
        Items.push_back(Name);
    Text += join(Items, ",") + "\n";
  }
  if (R.P.Build)
    if (Error E = formatSettings(R, Chosen.Configurations).moveInto(Text))
      return E;
  return R.S.Files.write(R.S.Opts.Output.empty() ? "-" : R.S.Opts.Output, Text);
}

} // namespace reconfigure
