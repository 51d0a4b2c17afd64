//===- Idle.cpp - Options that make no difference -------------------------===//
//
// Such an option is most likely misspelt, and a run that ignored it would look
// clean though it checked less than the user meant.
//
//===----------------------------------------------------------------------===//

#include "Project/Variability.h"
#include "reconfigure/Report/Report.h"

using namespace llvm;

namespace reconfigure {

static void warnOfIdleFeatures(const Project &P, const Variability &V) {
  std::set<std::string> Read;
  for (const Unit &U : P.Units) {
    for (const Feature &F : U.Result.Features)
      Read.insert(F.Name);
    Read.merge(U.Presence.names());
  }
  for (const std::string &Name : make_first_range(V.Selected.names()))
    if (V.Selected.named(Name) && !Read.count(Name) &&
        !V.BuildValues.count(Name) && !V.Logic->constrains(Name))
      say("warning", "the feature '" + Name + "' makes no difference");
  for (const std::string &Text : V.Selected.globs()) {
    GlobPattern Glob = cantFail(GlobPattern::create(Text));
    auto Matches = [&](StringRef Name) { return Glob.match(Name); };
    if (none_of(Read, Matches) &&
        none_of(make_first_range(V.Fam.Model.Features), Matches))
      say("warning", "--feature='" + Text + "' matches no macro that may vary");
  }
}

static void warnOfIdleHeaders(const Project &P, const Variability &V) {
  if (V.ConfigHeaders.empty())
    return;
  StringSet<> Seen, Read;
  for (const Unit &U : P.Units)
    for (StringRef Input : U.Result.Inputs)
      if (Seen.insert(Input).second)
        Read.insert(realPath(Input));
  Report Paths{absolutePath(".")};
  for (const std::string &Header : V.ConfigHeaders)
    if (!Read.contains(Header))
      say("warning",
          "no unit reads the config header '" + Paths.display(Header) + "'");
}

static void warnOfIdleModels(const Project &P, const Variability &V) {
  StringSet<> Read;
  for (const Unit &U : P.Units) {
    for (const MacroInfo &M : U.Result.Macros)
      Read.insert(M.Name);
    for (const Feature &F : U.Result.Features)
      Read.insert(F.Name);
    for (const std::string &Name : U.Presence.names())
      Read.insert(Name);
  }
  for (const auto &[Path, Names] : V.ModelNames)
    if (none_of(Names, [&](const std::string &Name) {
          return Read.contains(Name) || Read.contains("CONFIG_" + Name);
        }))
      say("warning", "no unit tests a macro that the model '" + Path +
                         "' names, such as '" + Names.front() + "'");
}

static void warnOfIdleConditions(const Session &S, const Variability &V) {
  // A single file is only a part of what the conditions are for.
  if (S.Opts.isProject())
    for (StringRef Origin : V.IdleConditions)
      say("warning", Origin + ": the glob matches no file of the build");
}

void warnOfIdleOptions(const Session &S, const Project &P,
                       const Variability &V) {
  warnOfIdleConditions(S, V);
  if (any_of(P.Units, [](const Unit &U) {
        return U.Result.Status != UnitStatus::Complete;
      }))
    return;
  warnOfIdleFeatures(P, V);
  warnOfIdleHeaders(P, V);
  warnOfIdleModels(P, V);
}

} // namespace reconfigure
