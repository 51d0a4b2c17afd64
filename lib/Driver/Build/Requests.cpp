//===- Requests.cpp - A configuration as a build's arguments --------------===//
//
// A feature is an option of the build system, a line of .config, a line of a
// hand-written header, or a macro that a flag sets.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

Requests::Requests(const Run &R) : R(R), Build(*R.P.Build) {
  auto Add = [&](const Feature &F, ArrayRef<std::string> Flags) {
    if (auto It = R.V.BuildValues.find(F.Name); It != R.V.BuildValues.end())
      Start.emplace(F.Name, std::clamp(It->second, F.Low, F.High));
    else if (F.Boolean && (is_contained(Flags, "-D" + F.Name) ||
                           is_contained(Flags, "-D" + F.Name + "=1")))
      Start[F.Name] = 1;
    else
      Start.emplace(F.Name, F.Low);
  };
  for (const Feature &F : make_second_range(R.V.Fam.Model.Features))
    Add(F, {});
  for (const Unit &U : R.P.Units)
    for (const Feature &F : U.Result.Features)
      Add(F, U.Build.Flags);
}

int64_t Requests::startOf(StringRef Name) const {
  auto It = Start.find(Name);
  return It == Start.end() ? 0 : It->second;
}

Configuration Requests::whole(const Configuration &Changes) const {
  Configuration Config = Changes;
  Config.insert(Start.begin(), Start.end());
  return Config;
}

std::optional<Configuration>
Requests::nearest(const Formula &When, Solver &S,
                  const Configuration &Wanted) const {
  Configuration Preferred = whole(Wanted);
  auto Holds = [&](const Configuration &Config) {
    return When.holds(Config) &&
           all_of(S.model().Constraints, [&](const Constraint &C) {
             return C.Condition.holds(Config);
           });
  };
  // A model can have thousands of features, so the solver gets only those of
  // the condition, and then those of the constraints that do not hold yet.
  std::set<std::string> Named = When.names();
  std::vector<std::string> Order(Named.begin(), Named.end());
  Configuration Config = Preferred;
  for (bool Grew = true; !Holds(Config) && std::exchange(Grew, false);) {
    std::optional<Configuration> Found = S.solve(When, Order, Preferred);
    if (!Found)
      return std::nullopt;
    for (const auto &[Name, Value] : *Found)
      Config[Name] = Value;
    for (const Constraint &C : S.model().Constraints)
      if (!C.Condition.holds(Config))
        for (const std::string &Name : C.Condition.names())
          if (Named.insert(Name).second) {
            Order.push_back(Name);
            Grew = true;
          }
  }
  std::erase_if(Config, [&](const auto &Entry) {
    return !Start.contains(Entry.first) || Entry.second == startOf(Entry.first);
  });
  return Config;
}

/// The line of \p Text that defines \p Name, or else has it commented out.
static std::optional<std::pair<unsigned, StringRef>>
findSetting(const TextFile &Header, StringRef Name) {
  std::optional<std::pair<unsigned, StringRef>> Commented;
  for (auto [Index, Line] : enumerate(Header.lines())) {
    StringRef Rest = Line.ltrim();
    bool InComment = Rest.consume_front("//") || Rest.consume_front("/*");
    Rest = Rest.ltrim();
    if (!Rest.consume_front("#"))
      continue;
    Rest = Rest.ltrim();
    if (!(Rest.consume_front("define") || Rest.consume_front("undef")) ||
        Rest.ltrim().take_while(
            [](char C) { return isAlnum(C) || C == '_'; }) != Name)
      continue;
    if (!InComment)
      return std::pair(Index + 1, Line);
    if (!Commented)
      Commented.emplace(Index + 1, Line);
  }
  return Commented;
}

void Requests::addMacro(StringRef Name, int64_t Value,
                        build::BuildRequest &Request) const {
  const FeatureModel &Model = R.V.Fam.Model;
  FeatureModel::Spelling Spelled = Model.spelling(Name);
  bool Undefined = Spelled.UndefinedAt == Value;
  std::string Text = Spelled.Empty && Value == 1 ? "" : itostr(Value);

  std::vector<std::string> Headers = R.V.ConfigHeaders;
  if (!Spelled.Header.empty())
    Headers = {Spelled.Header};
  const std::string &Root = Build.places().Root;
  for (const std::string &Path : Headers)
    if (auto Header = expectedToOptional(TextFile::read(Path));
        Header && isWithin(Path, Root) && !Build.isGenerated(Path))
      if (auto Found = findSetting(*Header, Name)) {
        std::string Line = Undefined ? "#undef " + Name.str()
                                     : "#define " + Name.str() + " " + Text;
        // The comment may go on below.
        if (StringRef Old = Found->second;
            Old.contains("/*") && !Old.rsplit("/*").second.contains("*/"))
          Line += " /*";
        Request.Edits.push_back({Path.substr(Root.size() + 1), Found->first,
                                 StringRef(Line).rtrim().str()});
        return;
      }

  bool InFlags = any_of(R.P.Units, [&](const Unit &U) {
    return any_of(U.Build.Flags, [&](StringRef Flag) {
      return Flag.consume_front("-D") && Flag.split('=').first == Name;
    });
  });
  std::string Flag = "-D" + Name.str() + (Text == "1" ? "" : "=" + Text);
  if (InFlags)
    Request.Undefined.push_back(Name.str());
  if (!Undefined)
    Request.Defines.push_back(InFlags ? "-Wp," + Flag : Flag);
}

void Requests::addKconfigOptions(const Configuration &Changes,
                                 build::BuildRequest &Request) const {
  const KconfigTree &Tree = *R.V.Kconfig;
  Configuration Config = whole(Changes);
  for (const KconfigOption &Option : Tree.Options) {
    if (!Changes.contains(Option.Name) &&
        !Changes.contains(Option.Name + "_MODULE"))
      continue;
    int64_t Value = Formula::name(Option.Name).evaluate(Config);
    Request.Options.push_back(
        {Option.Name, Option.Type == KconfigOption::Int ? itostr(Value)
                      : Option.Type == KconfigOption::Hex
                          ? "0x" + utohexstr(Value)
                      : Value                                    ? "y"
                      : Tree.isModule(Option.Name).holds(Config) ? "m"
                                                                 : "n"});
  }
}

BuildSetting Requests::settingOf(const Configuration &Changes) const {
  const build::BuildModel &Model = Build.Learned->model();
  BuildSetting Result{Model.settingOf(Changes)};
  if (R.V.Kconfig)
    addKconfigOptions(Changes, Result.Others);
  for (const auto &[Name, Value] : Changes)
    if (!(Model.Start.contains(Name) && Build.ownsName(Name)) &&
        !(R.V.Kconfig && R.V.Kconfig->Values.contains(Name)))
      addMacro(Name, Value, Result.Others);
  return Result;
}

build::BuildRequest Requests::requestOf(const Configuration &Changes) const {
  BuildSetting Own = settingOf(Changes);
  return Build.Learned->request(Own.Flips, Own.Others);
}

std::vector<build::HeaderEdit> Requests::everyEdit() const {
  Configuration Changes;
  for (const auto &[Name, Value] : Start) {
    Feature F = R.V.Fam.Model.lookup(Name);
    Changes[Name] = Value == F.Low ? F.High : F.Low;
  }
  return settingOf(Changes).Others.Edits;
}

} // namespace reconfigure
