#include "Infer/Survey.h"
#include "Infer/Naming.h"
#include "reconfigure/Model/ConfigHeader.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

/// Whether \p File is read only under a test such as `#ifdef _WIN32`.
static bool isForOtherPlatforms(const OutlinedFile &File,
                                const Lexicon &Words) {
  auto IsForeign = [&](const OutlinedBranch &B, const RawToken &T) {
    StringRef Name = Words[T.Text];
    return isForeignName(Name) && testsPresence(B, T.Text) &&
           none_of(
               ArrayRef<StringRef>{"CONFIG_H", "linux", "unix", "GNUC",
                                   "clang"},
               [&](StringRef Own) { return Name.contains_insensitive(Own); });
  };
  return !File.Includers.empty() &&
         all_of(File.Includers, [&](const OutlinedText *Line) {
           for (const OutlinedBranch *B = Line->In; B; B = B->Outer)
             if (any_of(B->Test, [&](auto &T) { return IsForeign(*B, T); }))
               return true;
           return false;
         });
}

static Judge::ConfigHeaders findConfigHeaders(const Outline &Project,
                                              ArrayRef<std::string> Given) {
  Judge::ConfigHeaders Headers;
  for (const OutlinedFile &File : Project.files()) {
    StringRef Text = File.Source->Text, Start = Text.take_front(400);
    ConfigHeaderInfo Info;
    Info.Given = is_contained(Given, File.Path);
    Info.Generated = Text.contains("\n/* #undef HAVE_") ||
                     Start.contains("by configure") ||
                     Start.contains("Meson build system");
    bool Named = isConfigHeaderName(File.Path);
    if (!Info.Given &&
        (File.Installed || StringRef(File.Path).ends_with(".c") ||
         !(Named || Info.Generated) ||
         isForOtherPlatforms(File, Project.words())))
      continue;
    if (auto Header = expectedToOptional(
            parseConfigHeader({File.Path, Text.str()}, Selection()))) {
      for (const Feature &F : Header->Features)
        Info.Switches.insert(F.Name);
      Headers.insert({&File, std::move(Info)});
    }
  }
  return Headers;
}

Survey::Survey(ArrayRef<const Command *> Commands, const Overrides &Texts,
               ArrayRef<std::string> ConfigHeaders, const Selection &Selected,
               const Selection &Freed)
    : Selected(Selected), Freed(Freed), HeadersGiven(!ConfigHeaders.empty()),
      Project(Commands, Texts),
      Facts(Project,
            [&](StringRef Name) {
              return matchesGlob(Name) || Selected.named(Name) ||
                     Freed.named(Name);
            }),
      Verdicts(Project, Facts, findConfigHeaders(Project, ConfigHeaders)) {
  for (auto [Index, Cmd] : enumerate(Commands))
    Indices.emplace(std::pair(Cmd->File, Cmd->Flags), Index);
}

const OutlinedUnit &Survey::unitOf(const Command &Cmd) const {
  return Project.units()[Indices.at({Cmd.File, Cmd.Flags})];
}

bool Survey::matchesGlob(StringRef Name) const {
  return any_of(ArrayRef<const Selection *>{&Selected, &Freed},
                [&](const Selection *S) {
                  return !S->globs().empty() && isIdentifier(Name) &&
                         S->wants(Name) && !S->named(Name);
                });
}

std::string Survey::whyHeld(Word W, const MacroVerdict &V) const {
  StringRef Name = Project.words()[W];
  if (Selected.fixes(Name))
    return "fixed by --fix";
  if (Selected.named(Name) || Freed.named(Name) ||
      (V.Is <= MacroVerdict::Doubtful && matchesGlob(Name)))
    return "";
  if (V.Is != MacroVerdict::Option)
    return V.Reason;
  if (Selected.restricts())
    return "not named as a feature";
  if (Withholds && !HeadersGiven)
    return Withholds(Name, Verdicts.headerOf(W), V);
  return HeadersGiven && !Verdicts.inGivenHeader(W) ? "not in the config header"
                                                    : "";
}

static std::string requestFor(const MacroVerdict &V, const MacroEvidence &M) {
  const Feature &F = V.Range;
  if (V.NeedsText)
    return "";
  if (F.Boolean && (V.Is != MacroVerdict::Guarded || M.ByTruth))
    return F.Name;
  return F.Name + (F.Boolean || F.Low == F.High || F.High > 64
                       ? "=LO..HI"
                       : "=" + itostr(F.Low) + ".." + itostr(F.High));
}

/// Overwrites a directive with spaces, so that all lines keep their numbers.
static void blankDirective(Overrides &Files, const OutlinedText &Line) {
  const SourceFile &Source = *Line.File->Source;
  std::string &Text =
      Files.try_emplace(Line.File->Path, Source.Text).first->second;
  std::replace_if(
      Text.begin() + Source.Tokens[Line.Directive->First].Begin,
      Text.begin() + Source.Tokens[Line.Directive->End - 1].End,
      [](char C) { return C != '\n'; }, ' ');
}

static Constraint restrictToValues(const MacroVerdict &V) {
  std::vector<Formula> Each;
  for (int64_t Value : V.Values)
    Each.push_back(Formula::make(
        Formula::Equal, {Formula::name(V.Range.Name), Formula::number(Value)}));
  return {Formula::make(Formula::Or, std::move(Each)),
          "the values that " + V.Range.Name + " is compared with"};
}

void Survey::apply(Family &F, Configuration &BuildValues) {
  bool BuildIsKnown = true;
  Configuration Build;
  Overrides Blanked;
  for (const auto &[W, M] : Facts.macros()) {
    std::string Name = Project.words()[W].str();
    MacroVerdict V = Verdicts.verdict(W);
    const Feature *Named = Selected.named(Name);
    // What a build system has already made a feature stays as it is.
    if (BuildOptions.contains(Name) ||
        (!Named && F.Model.Features.contains(Name) && !Freed.named(Name)))
      continue;
    // Only --free overrides what an ordinary file defines.
    bool Forced = Freed.restricts() && Freed.wants(Name);
    if (!Forced && V.Constant) {
      V.Settings.clear();
      V.Spelled = {0};
      V.Is = MacroVerdict::Fixed;
    }
    if (std::string Reason = whyHeld(W, V); !Reason.empty()) {
      if ((V.Notable || V.Is == MacroVerdict::Option) && !Selected.fixes(Name))
        Held[Name] = {Reason, requestFor(V, *M), V.Constant};
      // A condition may yet make it a feature.
      if (V.InBuild.value_or(0))
        Build[Name] = *V.InBuild;
      F.Surveyed[Name] = {false, std::move(Reason), M->FirstTest};
      continue;
    }
    if (V.Is == MacroVerdict::Open && !Named && !Freed.named(Name))
      continue;

    if (const Feature *Given = Named ? Named : Freed.named(Name)) {
      if (Given->Boolean && !V.Range.Boolean)
        Held[Name] = {"it is 0 or 1 here, but is compared with more",
                      requestFor(V, *M)};
      if (!Given->Boolean) {
        V.Spelled.UndefinedAt.reset();
        V.Spelled.Empty = false;
        if (V.Settings.empty())
          V.Settings = Verdicts.settingsInGivenHeaders(W);
      } else if (V.Spelled.UndefinedAt > 1 || V.InBuild > 1) {
        V.Spelled.UndefinedAt = 0;
      }
      V.Range = *Given;
      // Without a default, it has no value in the build.
      if (!Given->Boolean && V.InBuild == 0 && M->Definitions.empty())
        V.InBuild.reset();
    } else {
      if (!V.Values.empty())
        F.Model.Constraints.push_back(restrictToValues(V));
      if (V.Is != MacroVerdict::Option)
        V.Reason = "a glob matches it";
      F.Surveyed[Name] = {true, V.Reason, M->FirstTest};
    }
    F.Model.Features[Name] = V.Range;
    F.Model.Spellings[Name] = V.Spelled;
    for (const OutlinedText *Line : V.Settings)
      blankDirective(Blanked, *Line);
    if (V.InBuild)
      BuildValues[Name] = *V.InBuild;
    else
      BuildIsKnown &= !V.Range.Boolean;
  }
  for (auto &[Path, Text] : Blanked)
    F.Files[Path] = std::move(Text);
  for (const auto &[Name, Value] : BuildValues)
    Build[Name] = Value;
  if (BuildIsKnown)
    F.Model.Build = std::move(Build);
}

bool Survey::isTestedInCode(StringRef Name) const {
  const MacroEvidence *M = Facts.find(Project.words().find(Name));
  return M && (M->Probed || M->InCondition);
}

bool Survey::isNoMacro(StringRef Name) const {
  Word W = Project.words().find(Name);
  return W && !Facts.find(W) && any_of(Name, isLower);
}

bool Survey::isSetByProject(StringRef Name) const {
  const MacroEvidence *M = Facts.find(Project.words().find(Name));
  return M && !M->Definitions.empty();
}

std::vector<std::string>
Survey::holdPerFileMacros(Family &F, const std::set<std::string> &Names) {
  std::vector<std::string> Varied;
  for (const std::string &Name : Names) {
    Word W = Project.words().find(Name);
    const MacroEvidence *M = Facts.find(W);
    if (!M || !M->tested() || Selected.fixes(Name) ||
        !Verdicts.verdict(W).PerFile)
      continue;
    if (Selected.named(Name) || Freed.named(Name) || matchesGlob(Name) ||
        F.Model.Features.contains(Name))
      Varied.push_back(Name);
    else
      F.Surveyed[Name] = {false, "the build sets it for some files only",
                          M->FirstTest};
  }
  return Varied;
}

void Survey::holdEnumerators(Family &F) const {
  for (const auto &[W, M] : Facts.macros())
    if (StringRef Name = Project.words()[W];
        M->Enumerator && !M->tested() && matchesGlob(Name))
      F.Surveyed[Name.str()] = {false, "an enumerator"};
}

} // namespace reconfigure
