//===- Libraries.cpp - Configurations that need what is not installed -----===//
//
//     #if defined(TLS) && defined(FIPS)
//     #include <fips/module.h>
//
// The survey holds an option that alone includes such a header. Where it takes
// several, the units find out. That is no fault of the project's either, so it
// is listed as not checked, unless the user asked for those features.
//
//===----------------------------------------------------------------------===//

#include "Host/Disk.h"
#include "Output/Output.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

std::string missingLibraryHeader(const Finding &F, const Run &R) {
  const Variability &V = R.V;
  bool FoundItself =
      V.Kconfig ? bool(R.P.Build)
                : V.Sources && V.Fam.Model.Build && V.ConfigHeaders.empty();
  if (F.Check != "missing-header" || !R.S.Opts.Warnings || !FoundItself ||
      V.Selected.restricts() || V.Freed.restricts() ||
      F.Condition.holds(V.Fam.Model.Build.value_or(V.BuildValues)))
    return "";
  std::string Header =
      ("<" + StringRef(F.Message).split('\'').second.split('\'').first + ">")
          .str();
  auto It = V.Fam.Files.find(F.Where.File);
  std::string Text = It != V.Fam.Files.end()
                         ? It->second
                         : build::readFile(F.Where.File).value_or("");
  unsigned Number = 0;
  for (StringRef Line : split(Text, '\n'))
    if (++Number == F.Where.Line && Line.contains(Header))
      return Header;
  return "";
}

void setAsideMissingLibraries(Report &Results, Run &R) {
  SetVector<std::string, std::vector<std::string>, std::set<std::string>>
      Headers;
  erase_if(Results.Findings, [&](const Finding &F) {
    std::string Header = missingLibraryHeader(F, R);
    if (!Header.empty())
      Headers.insert(Header);
    return !Header.empty();
  });
  if (!Headers.empty())
    R.S.Limits.push_back("not covered: the configurations that need " +
                         join(Headers, ", ") +
                         (Headers.size() == 1 ? ", which is" : ", which are") +
                         " not installed");
}

} // namespace reconfigure
