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

#include "Output/Output.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

/// `<a.h>` if \p F is about that.
static StringRef missingLibraryHeader(const Finding &F,
                                      const Outline &Sources) {
  const OutlinedFile *File = Sources.find(F.Where.File);
  if (!File)
    return "";
  auto Line = partition_point(File->Texts, [&](const OutlinedText &Text) {
    uint32_t First = Text.Directive
                         ? File->Source->Tokens[Text.Directive->First].Line
                         : Text.Tokens.front().Line;
    return First < F.Where.Line;
  });
  StringRef Header =
      Line == File->Texts.end() ? "" : Sources.missingHeader(*Line);
  return Header.starts_with("<") ? Header : "";
}

void setAsideMissingLibraries(Report &Results, const Run &R) {
  const Family &Fam = R.V.Fam;
  if (!R.V.Sources || !Fam.Model.Build || R.V.Selected.restricts() ||
      R.V.Freed.restricts() || !R.V.ConfigHeaders.empty())
    return;
  SetVector<StringRef> Headers;
  erase_if(Results.Findings, [&](const Finding &F) {
    StringRef Header =
        F.Check == "missing-header" && !F.Condition.holds(*Fam.Model.Build)
            ? missingLibraryHeader(F, R.V.Sources->outline())
            : "";
    if (!Header.empty())
      Headers.insert(Header);
    return !Header.empty();
  });
  if (Headers.empty())
    return;
  Results.Scope->Notes.push_back(
      "not covered: the configurations that need " + join(Headers, ", ") +
      (Headers.size() == 1 ? ", which is" : ", which are") + " not installed");
}

} // namespace reconfigure
