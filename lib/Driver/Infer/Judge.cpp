#include "Infer/Judge.h"
#include "Infer/Naming.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

/// Above this, a number is a size or a limit rather than a level.
constexpr int64_t HighestLevel = 9;

/// The questions about one macro.
class Judge::Case {
public:
  Case(Judge &J, Word Name, const MacroEvidence &M)
      : J(J), Name(Name), Text(J.Words[Name]), M(M) {
    V.Range.Name = Text;
    V.Spelled.UndefinedAt = 0;
    V.InBuild = 0;
  }

  MacroVerdict decide() {
    readFlags();
    sortDefinitions();
    describeValues();
    if (!ruleOut() && !judgeDefinitions() && !judgeValue() && !judgeName())
      rule(MacroVerdict::Option, whyOption());
    return std::move(V);
  }

private:
  using Definitions = SmallVector<const MacroDefinition *, 1>;

  bool rule(MacroVerdict::Rank Is, const Twine &Reason, bool Notable = false) {
    V.Is = Is;
    V.Reason = Reason.str();
    V.Notable = Notable;
    return true;
  }

  /// What -D gives it in the units that can test it.
  void readFlags() {
    ArrayRef<OutlinedUnit> Units = J.Project.units();
    if (none_of(Units, [&](auto &U) { return U.Defines.contains(Text); }))
      return;
    const OutlinedFile *Tester = J.Project.find(M.FirstTest.File);
    std::set<std::optional<std::string>> Seen;
    for (const OutlinedUnit &U : Units)
      if (auto It = U.Defines.find(Text); It != U.Defines.end())
        Seen.insert(Flag = It->second);
      else if (U.Files.contains(Tester))
        Seen.insert(std::nullopt);
    V.PerFile = FlagDiffers = Seen.size() > 1;
  }

  const ConfigHeaderInfo *headerOf(const MacroDefinition &D) const {
    auto It = J.Headers.find(D.At->File);
    return It == J.Headers.end() ? nullptr : &It->second;
  }

  /// Settings may be the alternative to a header of the user's own:
  ///
  ///     #ifdef SITE_OPTIONS
  ///     #include "site.h"
  ///     #else
  ///     #define WITH_AUTH 1
  bool isAlternativeSetting(const MacroDefinition &D) const {
    const OutlinedBranch &In = *D.At->In;
    const OutlinedBranch *Other = In.Previous ? In.Previous : In.Next;
    return M.Definitions.size() == 1 && !In.Outer &&
           ((Other && Other->HasInclude && !Other->HasOther) ||
            (In.Keyword == word::Else && J.Facts.constant(D.Body) == 0));
  }

  void sortDefinitions() {
    for (const MacroDefinition &D : M.Definitions) {
      const OutlinedBranch *In = D.At->In;
      // It can only tidy up a value that was given.
      if (In && testsPresence(*In, Name))
        continue;
      if (In && testsAbsence(*In, Name))
        (In->Outer || (In->Previous && In->Keyword != word::Else) ||
                 any_of(In->Test,
                        [](auto &T) { return T.Text == word::AmpAmp; })
             ? Implied
             : Defaults)
            .push_back(&D);
      else if (headerOf(D) && (!In || isAlternativeSetting(D)))
        Settings.push_back(&D);
      else
        (In ? Derived : Constants).push_back(&D);
    }
    // A default of 0 is as good as none, wherever it stands.
    if (Defaults.empty() && !Implied.empty() && all_of(Implied, [&](auto *D) {
          return J.Facts.constant(D->Body) == 0;
        }))
      std::swap(Defaults, Implied);
  }

  /// 1 for an empty one.
  std::optional<int64_t> valueOf(ArrayRef<const MacroDefinition *> All) const {
    std::set<std::optional<int64_t>> Values;
    for (const MacroDefinition *D : All)
      Values.insert(D->Body.empty() ? 1 : J.Facts.constant(D->Body));
    return Values.size() == 1 ? *Values.begin() : std::nullopt;
  }

  bool readsValue() const { return M.ByValue || M.Probed || M.inCode(); }

  /// Finds its range, and how a build gives it each value.
  void describeValues() {
    // Without the lines that set it, it is as the flags leave it.
    const Definitions &Set = Settings.empty() ? Constants : Settings;
    V.Constant = Settings.empty() && !Constants.empty();
    std::optional<int64_t> Default = valueOf(Defaults);
    bool SetEmpty = !Set.empty() ? Set[0]->Body.empty() : Flag == "";
    if (int64_t Value = 1; !Set.empty())
      V.InBuild = valueOf(Set);
    else if (Flag)
      V.InBuild = !FlagDiffers && (SetEmpty || to_integer(*Flag, Value))
                      ? std::optional(Value)
                      : std::nullopt;
    else if (!Defaults.empty())
      V.InBuild = Default;

    std::set<int64_t> Points = M.Points;
    if (M.ByTruth || M.Probed || M.InCondition)
      Points.insert({0, 1});
    if (V.InBuild)
      Points.insert(*V.InBuild);
    if (!M.Points.empty() && *Points.rbegin() > 1) {
      V.Range = {Text.str(), /*Boolean=*/false, *Points.begin(),
                 *Points.rbegin()};
      if (!M.Ordered && uint64_t(V.Range.High - V.Range.Low) >= Points.size())
        V.Values = Points;
    }

    bool Given = !Set.empty() || Flag;
    bool OffIsZero = Given && !SetEmpty &&
                     (V.InBuild != 1 || !V.Range.Boolean || !Defaults.empty() ||
                      (!M.ByDefinition && readsValue()));
    bool DefaultIsEmpty = !Defaults.empty() && Defaults[0]->Body.empty();
    // Only without such a default can it be undefined.
    bool DefaultGoes = Default == 1 && (DefaultIsEmpty || !readsValue()) &&
                       headerOf(*Defaults[0]);
    if (OffIsZero && !DefaultGoes)
      V.Spelled.UndefinedAt.reset();
    else if (Default && !DefaultGoes && !DefaultIsEmpty && readsValue())
      V.Spelled.UndefinedAt = Default;
    V.Spelled.Empty =
        V.Range.Boolean && !readsValue() &&
        (SetEmpty ||
         (!Given && !Derived.empty() &&
          all_of(Derived, [](auto *D) { return D->Body.empty(); })));

    for (const MacroDefinition *D : DefaultGoes &&Set.empty() ? Defaults : Set)
      V.Settings.push_back(D->At);
    for (const OutlinedText *Line : M.Undefinitions)
      if (!Line->In && Constants.empty() && any_of(J.Headers, [&](auto &Entry) {
            return Entry.first == Line->File &&
                   Entry.second.Switches.contains(Text);
          }))
        V.Settings.push_back(Line);
    if (!V.Settings.empty())
      V.Spelled.Header = V.Settings.front()->File->Path;
  }

  bool isListed(bool OnlyGiven = false) const {
    return any_of(make_second_range(J.Headers), [&](const ConfigHeaderInfo &H) {
      return (H.Given || !OnlyGiven) && H.Switches.contains(Text);
    });
  }

  /// What cannot be an option, whatever its name is.
  bool ruleOut() {
    using enum MacroVerdict::Rank;
    bool Empty = any_of(M.Definitions, [](auto &D) { return D.Body.empty(); });
    if (M.Guard && !M.Definitions.empty())
      return rule(Impossible, "an include guard");
    if (M.Called ||
        any_of(M.Definitions, [](auto &D) { return D.FunctionLike; }))
      return rule(Impossible, "it takes arguments");
    if (M.Enumerator)
      return rule(Impossible, "an enumerator");
    if (M.InInclude)
      return rule(Impossible, "it names a header");
    if (M.InQuery && !M.tested())
      return rule(Impossible, "an operand of a query such as __has_attribute");
    if (Empty && M.InOther)
      return rule(Impossible, "a placeholder for an attribute or a keyword");
    if (any_of(M.Definitions, [](auto &D) { return D.At->File->Installed; }))
      return rule(Fixed, "a library's header defines it");
    if (M.tested() || isListed(/*OnlyGiven=*/true))
      return false;
    if (M.Definitions.empty() && !Flag)
      return M.inCode() ? rule(Impossible, "no macro") : rule(Open, "");
    // `if (VERBOSE)` makes a switch of a setting or a default.
    return !M.InCondition &&
           rule(Flag ? Doubtful : Fixed, "no conditional tests it");
  }

  bool isSwitchOrLevel() const {
    return V.InBuild && *V.InBuild >= 0 &&
           (V.Range.Boolean ? *V.InBuild <= 1 : V.Range.High <= HighestLevel) &&
           !isFactName(Text);
  }

  /// What follows from the project's own definitions.
  bool judgeDefinitions() {
    using enum MacroVerdict::Rank;
    bool Chooses = M.ByTruth || M.ByDefinition || M.Probed || M.InCondition ||
                   !M.Points.empty();
    if (!Settings.empty())
      return (!isSwitchOrLevel() || M.NamesValue ||
              (!Chooses && !isListed(/*OnlyGiven=*/true)) ||
              (V.Range.Boolean && !Settings[0]->At->In && !isListed())) &&
             rule(Fixed, "the source defines it");
    if (!Constants.empty()) {
      bool Switch = M.Definitions.size() == 1 && M.Undefinitions.empty() &&
                    !Constants[0]->Body.empty() && isSwitchOrLevel() &&
                    Chooses && !M.NamesValue && (V.Range.Boolean || M.Ordered);
      if (!Switch)
        V.Settings.clear();
      return rule(Switch ? Doubtful : Fixed, "the source defines it", Switch);
    }
    if (isListed() && Defaults.empty())
      return false;

    auto FollowsOptions = [&](const MacroDefinition *D) {
      return J.followsOptions(*D->At, Name);
    };
    auto SwitchesOn = [&](const MacroDefinition *D) {
      return valueOf(D) == 1 && FollowsOptions(D);
    };
    bool Computed = any_of(
        Derived, [&](const MacroDefinition *D) { return isDefault(*D); });
    if (!Derived.empty() || !Implied.empty()) {
      // `#ifdef FULL` / `#ifndef NET` / `#define NET` leaves NET an option.
      if (all_of(Implied, SwitchesOn) && all_of(Derived, SwitchesOn) &&
          (Derived.empty() || Flag || J.hasSiblings(Text)))
        return !Defaults.empty() && judgeDefault();
      V.FollowsOptions = any_of(
          concat<const MacroDefinition *>(Derived, Implied), FollowsOptions);
      if (Computed)
        return rule(Guarded, "the source computes its default", M.ByTruth);
      if (!V.FollowsOptions)
        return rule(Fixed, "the source derives it from fixed macros");
      return rule(all_of(Derived, SwitchesOn) ? Doubtful : Fixed,
                  "the source derives it from features");
    }
    return !Defaults.empty() && judgeDefault();
  }

  /// Whether it applies only if the build gives no value.
  bool isDefault(const MacroDefinition &D) const {
    for (const OutlinedBranch *B = D.At->In; B; B = B->Outer)
      if (testsAbsence(*B, Name))
        return true;
    return false;
  }

  bool judgeDefault() {
    bool CanChange = V.Spelled.UndefinedAt != 0 || valueOf(Defaults) == 0 ||
                     !V.Settings.empty();
    bool Matters = M.ByTruth || M.Probed || M.InCondition ||
                   !M.Points.empty() || !V.Settings.empty() ||
                   isListed(/*OnlyGiven=*/true);
    if (valueOf(Defaults) && CanChange && Matters && isSwitchOrLevel())
      return false;
    if (!valueOf(Defaults) && M.ByTruth)
      return rule(MacroVerdict::Guarded, "the source computes its default",
                  true);
    return rule(MacroVerdict::Fixed, "the source gives it a default");
  }

  /// What follows from the values that it has to take.
  bool judgeValue() {
    using enum MacroVerdict::Rank;
    if (FlagDiffers)
      return rule(Doubtful, "the build sets it for some files only",
                  !isForeignName(Text));
    if (Flag && Settings.empty() && !isSwitchOrLevel())
      return rule(Guarded, "the build gives it a value", !V.Range.Boolean);
    if (Flag || !M.Definitions.empty())
      return false;
    // With a name like USE_X, it may well be 1, and be passed on as a number.
    if (M.InOther && !M.ByValue && !M.Probed &&
        (!hasSwitchWord(Text) ||
         (!M.InCondition && !M.InNumber && !isListed()))) {
      V.NeedsText = true;
      return rule(hasSwitchWord(Text) ? Doubtful : Guarded,
                  "it stands for a value or a name",
                  !isForeignName(Text) && none_of(Text, isLower));
    }
    if ((M.Computed && !M.ByTruth && M.Points.empty()) ||
        (!V.Range.Boolean && !isSwitchOrLevel()))
      return rule(Guarded, "a number that its comparisons do not bound",
                  !isForeignName(Text));
    return false;
  }

  bool isProbe() const {
    size_t At = Text.find("HAVE_");
    return isProbeName(Text) ||
           (At != StringRef::npos &&
            (J.Facts.callsForeign(Text.drop_front(At + 5).lower()) ||
             any_of(make_second_range(J.Headers),
                    [](const ConfigHeaderInfo &H) {
                      return H.Generated && !H.Given;
                    })));
  }

  /// What describes the platform rather than a choice.
  bool judgeName() {
    using enum MacroVerdict::Rank;
    if (isListed(/*OnlyGiven=*/true))
      return false;
    // A feature would be set whether the header is read or not.
    if (Word Gate = J.gateOf(Name))
      return rule(Doubtful, "its header is read only with " + J.Words[Gate],
                  true);
    if (isForeignName(Text))
      return rule(Doubtful, "a reserved or platform name");
    if (M.Definitions.empty() && !Flag && Text.ends_with("_H") && !isProbe() &&
        !hasSwitchWord(Text))
      return rule(Doubtful, "it seems to be another header's include guard");
    if (isOffOnPurpose(Text))
      return rule(Doubtful, "its name says that it is never set");
    if (M.Definitions.empty() && !Flag && !hasSwitchWord(Text) && !isListed() &&
        (!M.TestedApart || M.ChoosesPort || isVersionName(Text)))
      return rule(Doubtful, "it seems to describe a platform", true);
    if (M.MakesDll && V.InBuild == 0)
      return rule(Doubtful, "it turns on a __declspec, which is for Windows");
    if (M.KeepsOut.size() > 1 && V.InBuild == 0)
      return rule(Doubtful, "it seems to be for making the generated headers",
                  true);
    if (M.AddsMain && J.Facts.hasMain() && J.Project.units().size() > 1 &&
        V.InBuild == 0 && !isListed())
      return rule(Doubtful, "it makes a program of a file", true);
    if (isProbe())
      return rule(Doubtful, "it tells what the platform has", true);
    if (!M.Needs.empty() && V.InBuild == 0)
      return rule(Doubtful, "it needs " + M.Needs + ", which is not there",
                  true);
    return false;
  }

  StringRef whyOption() const {
    return !Settings.empty() || isListed() ? "a config header has it"
           : !V.Range.Boolean              ? "it is compared with small numbers"
           : !Defaults.empty()             ? "a switch with a default"
                                           : "tested, and not defined for good";
  }

  Judge &J;
  Word Name;
  StringRef Text;
  const MacroEvidence &M;
  MacroVerdict V;
  std::optional<std::string> Flag;
  bool FlagDiffers = false;
  /// Its definitions: without a condition, in a config header and elsewhere;
  /// where it is absent, alone and with further conditions; and the others.
  Definitions Settings, Constants, Defaults, Implied, Derived;
};

const MacroVerdict &Judge::verdict(Word Name) {
  // Where macros follow from each other, the one that is asked first is Open
  // until it has been decided.
  auto [It, New] = Verdicts.try_emplace(Name);
  if (const MacroEvidence *M = Facts.find(Name); New && M)
    It->second = Case(*this, Name, *M).decide();
  return It->second;
}

std::vector<const OutlinedText *>
Judge::settingsInGivenHeaders(Word Name) const {
  std::vector<const OutlinedText *> Lines;
  if (const MacroEvidence *M = Facts.find(Name))
    for (const MacroDefinition &D : M->Definitions)
      if (auto It = Headers.find(D.At->File);
          It != Headers.end() && It->second.Given)
        Lines.push_back(D.At);
  return Lines;
}

StringRef Judge::headerOf(Word Name) const {
  for (const MacroDefinition &D : Facts.find(Name)->Definitions)
    if (Headers.contains(D.At->File))
      return D.At->File->Path;
  for (const auto &[File, Info] : Headers)
    if (!Info.Generated && Info.Switches.contains(Words[Name]))
      return File->Path;
  return "";
}

bool Judge::inGivenHeader(Word Name) const {
  return !settingsInGivenHeaders(Name).empty() ||
         any_of(make_second_range(Headers), [&](const ConfigHeaderInfo &H) {
           return H.Given && H.Switches.contains(Words[Name]);
         });
}

Word Judge::gateOf(Word Name) {
  const OutlinedFile *Header = Project.find(headerOf(Name));
  if (!Header)
    return word::None;
  auto GateOfLine = [&](const OutlinedText *Line) -> Word {
    for (const OutlinedBranch *B = Line->In; B; B = B->Outer)
      for (const RawToken &T : B->Test)
        if (T.Text != Name && Facts.find(T.Text) && testsPresence(*B, T.Text) &&
            verdict(T.Text).Is == MacroVerdict::Option &&
            verdict(T.Text).InBuild == 0)
          return T.Text;
    return word::None;
  };
  return !Header->Includers.empty() && all_of(Header->Includers, GateOfLine)
             ? GateOfLine(Header->Includers.front())
             : Word(word::None);
}

bool Judge::followsOptions(const OutlinedText &Line, Word Except) {
  auto Varies = [&](const RawToken &T) {
    const MacroEvidence *M = Facts.find(T.Text);
    if (T.Text == Except || !M)
      return false;
    const MacroVerdict &Other = verdict(T.Text);
    return Other.Is == MacroVerdict::Option || Other.FollowsOptions;
  };
  for (const OutlinedBranch *Outer = Line.In; Outer; Outer = Outer->Outer)
    for (const OutlinedBranch *B = Outer; B; B = B->Previous)
      if (any_of(B->Test, Varies))
        return true;
  return false;
}

bool Judge::hasSiblings(StringRef Name) {
  constexpr int Many = 3;
  size_t End = 0;
  while (End != StringRef::npos && !hasSwitchWord(Name.take_front(End)))
    End = Name.find('_', End + 1);
  // USE_ alone is as common among derived macros.
  StringRef Start = Name.take_front(End + 1);
  if (End == StringRef::npos || Start.count('_') < 2)
    return false;
  auto [It, New] = Families.try_emplace(Start);
  if (New)
    It->second = count_if(Facts.macros(), [&](const auto &Entry) {
                   return Words[Entry.first].starts_with(Start) &&
                          Entry.second->tested() &&
                          Entry.second->Definitions.empty();
                 }) >= Many;
  return It->second;
}

} // namespace reconfigure
