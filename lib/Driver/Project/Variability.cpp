#include "Project/Variability.h"
#include "Build/Steps.h"
#include "Kconfig/Load.h"
#include "Project/Names.h"
#include "reconfigure/Model/ConfigHeader.h"
#include "reconfigure/Model/ModelFile.h"
#include "reconfigure/Model/UnitConditions.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

Error blame(const Argument &Arg, Error Cause) {
  if (!Cause)
    return Cause;
  return createStringError(Arg.str() + ": " + toString(std::move(Cause)));
}

class FamilyBuilder {
public:
  FamilyBuilder(Session &S, Project &P, Variability &V)
      : S(S), P(P), V(V), Model(V.Fam.Model), Resolver(P, V) {}

  Error build() {
    for (const Argument &Arg : S.Opts.Features)
      if (Error E = blame(Arg, V.Selected.addFeature(*Arg.Value)))
        return E;
    for (const Argument &Arg : S.Opts.Fixed)
      if (Error E = blame(Arg, V.Selected.addFixed(*Arg.Value)))
        return E;
    for (const Argument &Arg : S.Opts.Freed)
      if (Error E = blame(Arg, V.Freed.addFeature(*Arg.Value)))
        return E;
    V.Fam = V.Selected.family();
    V.Fam.Files = V.Texts;
    if (Error E = S.Opts.Kconfig.empty() ? addConfigHeaders() : addKconfig())
      return E;
    addFreed();
    if (P.Build)
      addBuildFeatures(S, P, V);
    if (infersOptions())
      V.survey(P).apply(V.Fam, V.BuildValues);
    else if (!V.Fam.FeatureGlobs.empty() && !V.Kconfig)
      V.survey(P).holdEnumerators(V.Fam);
    if (!P.Build && !V.Kconfig)
      holdPerFileMacros();
    for (StringRef Path : S.Opts.FeatureModels)
      if (Error E = addModel(Path))
        return E;
    for (const Argument &Arg : S.Opts.Constraints) {
      auto Written = Formula::parse(*Arg.Value);
      auto Condition = Written ? Resolver.adopt(*Written) : Written.takeError();
      if (!Condition)
        return blame(Arg, Condition.takeError());
      Model.Constraints.push_back(
          {*Condition, Arg.Origin.empty() ? "--constraint" : Arg.Origin});
    }
    if (Error E = readUnitConditions())
      return E;

    V.Logic = std::make_unique<Solver>(Model);
    if (Error E = checkSatisfiable())
      return E;
    if (V.Kconfig)
      applyKbuild(S, P, V);
    if (V.Kconfig && P.Build && S.Opts.What == Task::Lift)
      freeGeneratedLists(P, V);
    applyUnitConditions();
    return Error::success();
  }

private:
  void holdPerFileMacros() {
    std::map<std::string, size_t> Counts;
    for (const Unit &U : P.Units) {
      std::set<std::string> Own;
      for (auto [Index, Flag] : enumerate(U.Cmd.Flags))
        if (StringRef Text = Flag; Text.consume_front("-D"))
          Own.insert((Text.empty() && Index + 1 < U.Cmd.Flags.size()
                          ? StringRef(U.Cmd.Flags[Index + 1])
                          : Text)
                         .split('=')
                         .first.str());
      for (const std::string &Name : Own)
        ++Counts[Name];
    }
    std::set<std::string> Partial;
    for (const auto &[Name, Count] : Counts)
      if (Count < P.Units.size())
        Partial.insert(Name);
    if (Partial.empty())
      return;
    for (const std::string &Name :
         V.survey(P).holdPerFileMacros(V.Fam, Partial))
      say("warning", "the build defines '" + Name +
                         "' for some files only, but a feature has one value "
                         "in all; so no configuration is the build itself");
  }

  Expected<TextFile> read(StringRef Path) {
    S.Files.addInput(Path);
    auto It = V.Texts.find(realPath(Path));
    return It == V.Texts.end() ? TextFile::read(Path)
                               : TextFile::decode(Path, It->second);
  }

  bool infersOptions() const {
    return S.Opts.Warnings && S.Opts.Kconfig.empty();
  }

  void addFreed() {
    Family More = V.Freed.family();
    for (const auto &[Name, F] : More.Model.Features)
      if (!V.Selected.fixes(Name) &&
          !(V.Kconfig && V.Kconfig->Values.contains(Name)))
        Model.Features[Name] = F;
    append_range(V.Fam.FeatureGlobs, More.FeatureGlobs);
  }

  /// Its macros were offered one by one, so no unit looks for more.
  void closeFeatures() {
    V.Fam.Discover = false;
    V.Fam.FeatureGlobs.clear();
  }

  Error addConfigHeaders() {
    for (StringRef Path : S.Opts.ConfigHeaders) {
      auto File = read(Path);
      auto Header =
          File ? parseConfigHeader(*File, V.Selected) : File.takeError();
      if (!Header)
        return Header.takeError();
      V.ConfigHeaders.push_back(realPath(Path));
      if (infersOptions()) {
        // The survey takes the settings out, as it also sees their uses.
        V.BuildValues.merge(Header->Values);
        V.Fam.Discover = false;
        V.Fam.Files[realPath(Path)] = V.Texts[realPath(Path)] = File->Text;
        continue;
      }
      if (Header->Features.empty())
        say("warning", "'" + Path + "' sets no macro that may vary");
      for (const Feature &F : Header->Features)
        Model.Features.emplace(F.Name, F);
      for (const std::string &Name : Header->ZeroWhenOff)
        Model.Inactive[Name] = {!Formula::name(Name), /*Zero=*/true};
      V.BuildValues.merge(Header->Values);
      V.Fam.Files[realPath(Path)] = std::move(Header->Text);
      closeFeatures();
    }
    return Error::success();
  }

  Error addKconfig() {
    closeFeatures();
    return loadKconfig(S, P, V);
  }

  Error addModel(StringRef Path) {
    if (!ModelPaths.insert(realPath(Path)).second)
      return Error::success();
    auto File = read(Path);
    std::string Unnamed = "dimacs" + utostr(ModelPaths.size()) + "_";
    // A solver may give one name, such as "and", to many variables of its own.
    auto IsHelper = [&](StringRef Name) {
      return !Model.Features.contains(Name) &&
             (V.Selected.restricts()
                  ? !V.Selected.wants(Name)
                  : infersOptions() || none_of(Name, isUpper));
    };
    auto Read =
        File ? parseFeatureModel(*File, Unnamed, IsHelper) : File.takeError();
    if (!Read)
      return Read.takeError();
    if (Read->Constraints.empty())
      say("warning", "the model '" + Path + "' has no constraints");
    else if (Read->Features.empty())
      say("warning", "the model '" + Path +
                         "' names no variable, so it constrains "
                         "nothing; name each with a line 'c NUMBER NAME'");
    for (const std::string &Name : make_first_range(Read->Features))
      V.ModelNames[Path.str()].push_back(Name);
    // A name that is no feature of this run takes any value that fits.
    std::map<StringRef, Formula> Meaning;
    for (const std::string &Name : make_first_range(Read->Features)) {
      std::optional<Formula> F;
      if (Error E = Resolver.inModel(Name).moveInto(F))
        return E;
      if (F)
        Meaning.emplace(Name, *F);
    }
    for (Constraint &C : Read->Constraints) {
      C.Condition = C.Condition.substitute([&](StringRef Name) {
        auto It = Meaning.find(Name);
        return It == Meaning.end() ? Formula::name(Name) : It->second;
      });
      if (Error E = Resolver.checkComparisons(C.Condition))
        return createStringError(C.Origin + ": " + toString(std::move(E)));
      if (!C.Condition.isTrue())
        Model.Constraints.push_back(std::move(C));
    }
    return Error::success();
  }

  Error readUnitConditions() {
    if (S.Opts.UnitConditions.empty())
      return Error::success();
    auto File = read(S.Opts.UnitConditions);
    auto Lines = File ? parseUnitConditions(*File) : File.takeError();
    if (!Lines)
      return Lines.takeError();
    for (UnitCondition &C : *Lines) {
      auto When = Resolver.adopt(C.When.Condition);
      if (!When)
        return createStringError(C.When.Origin + ": " +
                                 toString(When.takeError()));
      C.When.Condition = *When;
    }
    UnitConditions = std::move(*Lines);
    return Error::success();
  }

  void applyUnitConditions() {
    for (const UnitCondition &C : UnitConditions) {
      auto Matches = [&](StringRef File) {
        return matchesPath(C.Glob, realPath(File));
      };
      for (Unit &U : P.Units)
        if (Matches(U.Build.File))
          U.Presence = U.Presence && C.When.Condition;
      if (none_of(P.Listed, Matches))
        V.IdleConditions.push_back(C.When.Origin);
    }
  }

  Error checkSatisfiable() {
    // The build's own configuration usually settles it without the solver.
    auto InRange = [&](const auto &Entry) {
      int64_t Value = Formula::name(Entry.first).evaluate(V.BuildValues);
      return Entry.second.Low <= Value && Value <= Entry.second.High;
    };
    auto Holds = [&](auto &C) { return C.Condition.holds(V.BuildValues); };
    if (Model.Constraints.empty() ||
        (all_of(Model.Features, InRange) && all_of(Model.Constraints, Holds)))
      return Error::success();
    std::string Conflict;
    for (const Constraint &C : V.Logic->conflict())
      Conflict += "\n  " + C.Origin + ": " +
                  (C.Condition.isFalse() ? "is never true" : C.Condition.str());
    if (Conflict.empty())
      return Error::success();
    return createStringError("the constraints are unsatisfiable: no "
                             "configuration meets all of these" +
                             Conflict);
  }

  Session &S;
  Project &P;
  Variability &V;
  FeatureModel &Model;
  NameResolver Resolver;
  std::set<std::string> ModelPaths;
  std::vector<UnitCondition> UnitConditions;
};

} // namespace

Survey &Variability::survey(const Project &P) {
  if (!Sources) {
    TimeTraceScope Scope("Survey");
    auto Commands =
        to_vector(map_range(P.Units, [](const Unit &U) { return &U.Cmd; }));
    Sources = std::make_unique<Survey>(Commands, Texts, ConfigHeaders, Selected,
                                       Freed);
    if (P.Build)
      restrictSurvey(P, *Sources);
  }
  return *Sources;
}

Error loadFeatures(Session &S, Project &P, Variability &V) {
  if (Error E = FamilyBuilder(S, P, V).build())
    return E;
  erase_if(P.Units, [&](const Unit &U) {
    if (U.Presence.isTrue() || !S.Opts.isProject() ||
        V.Logic->satisfiable(U.Presence))
      return false;
    say("note", U.Build.File + " is built in no valid configuration");
    return true;
  });
  return Error::success();
}

Error checkVariant(const Session &S, const Project &P, Variability &V,
                   bool UnitsRead) {
  Argument Arg{"variant", S.Opts.Variant};
  auto Fail = [&](const Twine &Cause) {
    return blame(Arg, createStringError(Cause));
  };
  auto Given = parseConfiguration(S.Opts.Variant);
  if (!Given)
    return blame(Arg, Given.takeError());
  V.Variant = *Given;

  const FeatureModel &Model = V.Fam.Model;
  for (const auto &[Name, Value] : V.Variant) {
    auto IsIt = [&](const Feature &F) { return F.Name == Name; };
    if (UnitsRead && !Model.Features.count(Name) &&
        none_of(P.Units,
                [&](auto &U) { return any_of(U.Result.Features, IsIt); }))
      return Fail("'" + Name + "' is no feature; see --list-features");
    Feature F = Model.lookup(Name);
    if (Value < F.Low || Value > F.High)
      return Fail("'" + Name + "' goes from " + Twine(F.Low) + " to " +
                  Twine(F.High));
  }
  Configuration Whole = V.Variant;
  for (const auto &[Name, F] : Model.Features)
    Whole.emplace(Name, F.Low);
  if (Model.Constraints.empty() ||
      V.Logic->satisfiable(Formula::truth(true), Whole))
    return Error::success();
  for (const Constraint &C : Model.Constraints)
    if (!C.Condition.holds(Whole) &&
        all_of(C.Condition.names(), [&](auto &N) { return Whole.count(N); }))
      return Fail("it is not valid: " + C.Origin + " requires " +
                  C.Condition.str());
  return Fail("it is not valid in the feature model");
}

} // namespace reconfigure
