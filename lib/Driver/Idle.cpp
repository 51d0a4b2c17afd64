//===- Idle.cpp - Options that make no difference -------------------------===//
//
// Such an option is most likely misspelt, and a run that ignored it would look
// clean though it checked less than the user meant.
//
//===----------------------------------------------------------------------===//

#include "Run.h"

using namespace llvm;

namespace reconfigure {

static void warnOfIdleFeatures(const Run &R) {
  std::set<std::string> Read;
  for (const Unit &U : R.Units) {
    for (const Feature &F : U.Result.Features)
      Read.insert(F.Name);
    Read.merge(U.Presence.names());
  }
  for (const std::string &Name : make_first_range(R.Selected.names()))
    if (R.Selected.named(Name) && !Read.count(Name) &&
        !R.BuildValues.count(Name) && !R.Logic->constrains(Name))
      say("warning", "the feature '" + Name + "' makes no difference");
  for (const std::string &Text : R.Selected.globs()) {
    GlobPattern Glob = cantFail(GlobPattern::create(Text));
    auto Matches = [&](StringRef Name) { return Glob.match(Name); };
    if (none_of(Read, Matches) &&
        none_of(make_first_range(R.Fam.Model.Features), Matches))
      say("warning", "--feature='" + Text + "' matches no macro that may vary");
  }
}

static void warnOfIdleHeaders(const Run &R) {
  if (R.Fam.Files.empty())
    return;
  StringSet<> Seen, Read;
  for (const Unit &U : R.Units)
    for (StringRef Input : U.Result.Inputs)
      if (Seen.insert(Input).second)
        Read.insert(realPath(Input));
  Report Paths{absolutePath(".")};
  for (const std::string &Header : make_first_range(R.Fam.Files))
    if (!Read.contains(Header))
      say("warning",
          "no unit reads the config header '" + Paths.display(Header) + "'");
}

static void warnOfIdleConditions(const Run &R) {
  // A single file is only a part of what the conditions are for.
  if (R.Opts.isProject())
    for (StringRef Origin : R.IdleConditions)
      say("warning", Origin + ": the glob matches no file of the build");
}

void warnOfIdleOptions(const Run &R) {
  warnOfIdleConditions(R);
  if (any_of(R.Units, [](const Unit &U) {
        return U.Result.Status != UnitStatus::Complete;
      }))
    return;
  warnOfIdleFeatures(R);
  warnOfIdleHeaders(R);
}

} // namespace reconfigure
