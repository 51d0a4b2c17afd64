//===- Features.cpp - A build's options as features -----------------------===//

#include "Build/ProjectBuild.h"
#include "Learn/GeneratedText.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

/// The files other than autoconf.h that a Kconfig build generates and includes.
static std::vector<std::string> frozenHeaders(const ProjectBuild &Build) {
  std::vector<std::string> Names;
  for (StringRef Path : make_first_range(Build.translation().Files))
    if (Path.ends_with(".h") && !Path.ends_with("/autoconf.h"))
      Names.push_back(sys::path::filename(Path).str());
  return Names;
}

static void describeLimits(Session &S, const Project &P) {
  const ProjectBuild &Build = *P.Build;
  const build::BuildModel &Model = Build.Learned->model();
  std::vector<std::string> Gaps;
  for (const std::string &Gap : Model.Gaps)
    Gaps.push_back(build::replaceAll(
        build::replaceAll(Gap, build::SourceMark.str() + "/", ""),
        build::BuildMark.str() + "/", ""));
  if (auto Names = frozenHeaders(Build);
      Build.Learned->kind() == build::SystemKind::Kconfig)
    Gaps.push_back(
        "the flags, the libraries" +
        (Names.empty() ? "" : ", " + join(Names, ", ")) +
        " and the linker's options stay as the starting .config makes them");
  if (size_t Count = P.PassedThrough.size())
    Gaps.push_back(utostr(Count) + " of the sources, such as " +
                   sys::path::filename(P.PassedThrough[0].Build.File).str() +
                   ", are not C, and are compiled with every option off");

  S.Limits.push_back(
      "build: " + build::systemName(Build.Learned->kind()).str() + ", " +
      utostr(Build.translation().Targets.size()) +
      (Build.translation().Targets.size() == 1 ? " target" : " targets") +
      "; its model agrees with " + utostr(Model.Settings) +
      (Model.Settings == 1 ? " setting that was configured"
                           : " settings that were configured"));
  for (const std::string &Gap : Gaps) {
    std::string Lines = "not covered: " + Gap;
    for (StringRef Line : split(Lines, '\n'))
      S.Limits.push_back(Line.str());
    if (S.Opts.What == Task::Rewrite)
      say("warning", Gap);
  }
}

bool ProjectBuild::ownsName(StringRef Name) const {
  return Learned->kind() != build::SystemKind::Make ||
         Learned->model().Features.Features.contains(Name);
}

/// The macros that some settings pass to a file, and others do not.
static StringSet<> switchedMacros(const build::BuildModel &Model) {
  StringSet<> Names;
  for (const build::LearnedProduct &Made : Model.Products)
    for (const auto &[Is, When] : Made.Parts)
      if (Is.What == build::Part::Define && !When.isTrue())
        Names.insert(Is.Name);
  return Names;
}

void addBuildFeatures(Session &S, Project &P, Variability &V) {
  const ProjectBuild &Build = *P.Build;
  const build::BuildModel &Learned = Build.Learned->model();
  FeatureModel &Model = V.Fam.Model;
  // --feature may have named an option that is no feature, or a whole choice.
  for (const build::BuildOption &Option : Learned.Options)
    if (Build.ownsName(Option.identifier()))
      Model.Features.erase(Option.identifier());
  for (const auto &[Name, Value] : Learned.Start) {
    if (!Build.ownsName(Name))
      continue;
    Model.Features.erase(Name);
    V.BuildValues[Name] = Value;
  }
  Model.Features.insert(Learned.Features.Features.begin(),
                        Learned.Features.Features.end());
  append_range(Model.Constraints, Learned.Features.Constraints);
  if (Build.Learned->kind() != build::SystemKind::Make) {
    V.Fam.Discover = false;
    // A glob that is meant for options must not free the macros that they set.
    erase_if(V.Fam.FeatureGlobs, [&](const GlobPattern &Glob) {
      return any_of(make_first_range(Learned.Start),
                    [&](StringRef Name) { return Glob.match(Name); });
    });
  }
  for (const auto &[Path, Text] : Build.translation().Replaced)
    V.Fam.Files[Path] = V.Texts[Path] = Text;
  for (Unit &U : P.Units)
    if (std::optional<size_t> Index = Build.indexOf(U))
      U.Presence = Build.translation().Units[*Index].When;
  describeLimits(S, P);
}

void restrictSurvey(const Project &P, Survey &Sources) {
  std::shared_ptr<const ProjectBuild> Build = P.Build;
  for (const build::BuildOption &Option : Build->Learned->model().Options)
    if (Build->ownsName(Option.identifier()))
      Sources.BuildOptions.insert(Option.identifier());
  for (StringRef Name : make_first_range(Build->Learned->model().Start))
    if (Build->ownsName(Name))
      Sources.BuildOptions.insert(Name);
  if (Build->Learned->kind() == build::SystemKind::Make) {
    Sources.Withholds = [Switched = switchedMacros(Build->Learned->model())](
                            StringRef Name, StringRef,
                            const MacroVerdict &) -> std::string {
      return Switched.contains(Name) ? "the build's scripts set it" : "";
    };
    return;
  }
  Sources.Withholds = [Build, Named = Build->Learned->namedMacros()](
                          StringRef Name, StringRef Header,
                          const MacroVerdict &V) -> std::string {
    if (Named.Passed.contains(Name))
      return "the build's scripts set it";
    // A generated header offers an option only if it lets a flag override it.
    bool Offered = !Header.empty() &&
                   (!Build->isGenerated(Header) || V.Spelled.Header.empty());
    return Offered || Named.Documented.contains(Name)
               ? ""
               : "the build has no option for it";
  };
}

namespace {
struct HeldName {
  std::string Name, Reason;
  build::Held::Cause Why;
};
} // namespace

static std::vector<HeldName> heldOptions(const ProjectBuild &Build) {
  const build::BuildModel &Model = Build.Learned->model();
  std::vector<HeldName> Names;
  for (const auto &[Index, Value, Because] : Model.HeldOptions) {
    const build::BuildOption &Option = Model.Options[Index];
    std::string Reason;
    switch (Because.Why) {
    case build::Held::NotChecked:
      Reason =
          Option.Name + "=" + Option.Values[*Value] + ": " + Because.Detail;
      break;
    case build::Held::Flags:
      Reason = "it changes flags, such as " + Because.Detail;
      break;
    case build::Held::LibraryKind:
      Reason = "it chooses shared or static libraries";
      break;
    case build::Held::FreeText:
      Reason = "it takes a number or a text; --configure-arg sets another";
      break;
    case build::Held::ByUser:
      Reason = "fixed by --fix or --feature";
      break;
    case build::Held::NoEffect:
      Reason = "it changes nothing in the C";
    }
    Names.push_back(
        {Value ? Option.feature(*Value) : Option.identifier(),
         build::replaceAll(Reason, build::SourceMark.str() + "/", ""),
         Because.Why});
  }
  return Names;
}

void addHeldOptions(const ProjectBuild &Build, CheckScope &Scope) {
  for (const auto &[Name, Reason, Why] : heldOptions(Build))
    if (Why == build::Held::NotChecked)
      Scope.Notes.push_back("not checked: " + Reason);
    else if (Why != build::Held::ByUser && Why != build::Held::NoEffect &&
             !is_contained(Scope.Varied, Name))
      Scope.Fixed.push_back({Name, Reason});
}

void listOptions(const Run &R, std::map<std::string, MacroInfo> &Macros) {
  const ProjectBuild &Build = *R.P.Build;
  std::erase_if(Macros, [](const auto &Entry) {
    return StringRef(Entry.first).starts_with(build::OptionMacroPrefix);
  });
  for (const std::string &Name :
       make_first_range(Build.Learned->model().Features.Features))
    Macros[Name] = {Name, true, "an option of the build"};
  for (const auto &[Name, Reason, Why] : heldOptions(Build))
    if (Build.ownsName(Name) || !Macros.contains(Name))
      Macros[Name] = {Name, false,
                      (Why == build::Held::NotChecked ? "not checked: " : "") +
                          Reason};
}

} // namespace reconfigure
