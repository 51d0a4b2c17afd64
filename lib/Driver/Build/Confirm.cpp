//===- Confirm.cpp - Showing each error to the real build -----------------===//
//
// Clang has found the error, in a model of the build. It is printed only if the
// project's own compiler or linker fails in its witness. A warning is asked
// about too where the build has -Werror, and becomes an error if that fails.
//
// The first witnesses are as near to the starting setting as can be. After
// those, each is packed to serve as many findings as it can.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Execution/Progress.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// A finding that the real build has yet to judge.
struct Claim {
  size_t Finding;
  build::Question Asked;
  /// Where the question must be answered with a failure.
  Formula When;
  /// For a link error.
  const build::LinkError *Link = nullptr;
  /// A shared witness has left it open.
  bool NeedsOwnWitness = false;
};

/// The lines of a compiler's output that say "error", each with those around it
/// that lead through macros to the user's line.
bool hasErrorAt(StringRef Output, const Place &Where) {
  std::string Position =
      (sys::path::filename(Where.File) + ":" + Twine(Where.Line) + ":").str();
  bool InError = false;
  for (StringRef Line : split(Output, '\n')) {
    if (Line.contains(": error: ") || Line.contains(": fatal error: "))
      InError = true;
    else if (Line.contains(": warning: "))
      InError = false;
    if (InError && Line.contains(Position) && !Line.contains(" from "))
      return true;
  }
  return false;
}

/// If a macro expands to a long name, GCC blames the macro's definition and
/// leaves out the user's line. The name in \p Message then tells the error.
bool hasErrorInMacro(StringRef Output, StringRef Message) {
  StringRef Name = Message.split('\'').second.split('\'').first;
  bool Named = false;
  for (StringRef Line : split(Output, '\n')) {
    if (Line.contains(": error: ") || Line.contains(": warning: ")) {
      StringRef Text = Line.split(": error: ").second.split(';').first;
      Named = Text.contains(("'" + Name + "'").str()) ||
              Text.contains(("‘" + Name + "’").str());
    } else if (Named && Line.contains(": note: in definition of macro ")) {
      return true;
    }
  }
  return false;
}

bool hasLinkError(StringRef Output, StringRef Name) {
  return any_of(split(Output, '\n'), [&](StringRef Line) {
    if (Line.contains(": syntax error"))
      return Line.contains((Name + ":").str());
    return (Line.contains("undefined") ||
            Line.contains("multiple definition") ||
            Line.contains("duplicate symbol")) &&
           (Line.contains(("`" + Name + "'").str()) ||
            Line.contains(("'" + Name + "'").str()) ||
            Line.ends_with((": " + Name).str()));
  });
}

class Confirmer {
public:
  Confirmer(Run &R, Report &Results, Solver &Allowed)
      : R(R), Build(*R.P.Build), Findings(Results.Findings), Allowed(Allowed),
        Settings(R) {
    std::vector<Formula> Broken;
    for (const Unit &U : R.P.Units) {
      ByFile[U.Build.File].push_back(&U);
      Broken.push_back(U.Presence && U.Result.Broken);
    }
    Compiles = !Formula::make(Formula::Or, std::move(Broken));
  }

  Error run() {
    for (size_t Index = 0; Index < Findings.size(); ++Index)
      if (R.S.Opts.Warnings && Findings[Index].Confirmed &&
          !Findings[Index].Known)
        addClaim(Index);
    if (Claims.size() > PlainWitnesses)
      Build.Learned->setEveryEdit(Settings.everyEdit());
    Progress Line("confirming", Claims.size(), "findings");
    while (!Claims.empty() && !interruption()) {
      size_t Before = Claims.size();
      if (Error E = tryNextWitness())
        return E;
      for (size_t Done = Claims.size(); Done < Before; ++Done)
        Line.step("");
    }
    // The compiler has given these, if not through the build system.
    for (const Claim &Open : Claims)
      if (Open.Link)
        refute(Open);
    if (!Claims.empty())
      R.S.Limits.push_back("not confirmed: the run was interrupted before the "
                           "real build had seen every error");
    for (Finding &F : Findings)
      if (F.Reproduce.empty() && !F.Known)
        addCommand(F);
    if (Unasked)
      R.S.Limits.push_back(
          "not covered: " + utostr(Unasked) +
          " possible link errors are unconfirmed, as each takes a real build; "
          "--effort allows more");
    return Error::success();
  }

private:
  static constexpr unsigned PlainWitnesses = 8, BuildsPerEffort = 8;

  /// Changes with all that the units are made from.
  std::string stampOf(ArrayRef<const Unit *> Units) {
    std::set<std::string> Paths;
    for (const Unit *U : Units) {
      Paths.insert(U->Build.File);
      Paths.insert(U->Result.Inputs.begin(), U->Result.Inputs.end());
    }
    return R.S.Cache.Stamps.contents(to_vector(Paths));
  }

  void addLinkClaim(size_t Index) {
    const Finding &F = Findings[Index];
    if (LinkStamp.empty())
      LinkStamp = stampOf(to_vector_of<const Unit *>(
          make_pointer_range(concat<Unit>(R.P.Units, R.P.PassedThrough))));
    for (const build::LinkError &Each : R.Targets->Errors)
      if (Formula When = F.Condition && Each.Found.Condition;
          Each.Found.Where == F.Where && Each.Found.Message == F.Message &&
          Allowed.satisfiable(When && Compiles))
        return Claims.push_back(
            {Index,
             {build::Question::Link, R.Targets->Build.Targets[Each.Target].Path,
              LinkStamp},
             When && Compiles,
             &Each});
    Findings[Index].Confirmed = false;
  }

  void addClaim(size_t Index) {
    const Finding &F = Findings[Index];
    if (F.Check == "link" && R.Targets)
      return addLinkClaim(Index);
    auto Units = ByFile.find(F.Unit);
    if (Units == ByFile.end() || isExclusion(F) || !F.Analyzer.empty())
      return;
    // The finding may be the union of several units', and the first is asked.
    std::vector<Formula> Cases;
    for (const Unit *U : Units->second) {
      std::optional<size_t> Built = Build.indexOf(*U);
      Formula Counts = F.Level == Severity::Error ? U->Result.Broken
                       : Built ? Build.translation().Units[*Built].Strict
                               : Formula::truth(false);
      for (const Finding &Own : U->Result.Findings)
        if (Own.Where == F.Where && Own.Check == F.Check)
          Cases.push_back(U->Presence && Own.Condition && Counts);
    }
    Formula When = F.Condition && Formula::make(Formula::Or, std::move(Cases));
    if (!Allowed.satisfiable(When)) {
      if (F.Level == Severity::Warning)
        return;
      When = F.Condition;
    }
    Claims.push_back(
        {Index,
         {build::Question::Compile, Build.places().withMarks(F.Unit),
          stampOf(Units->second)},
         When});
  }

  /// When an error other than that of \p Own stops the compiler in its unit.
  Formula otherErrors(const Claim &Own) const {
    std::vector<Formula> Others;
    for (auto [Index, F] : enumerate(Findings))
      if (Index != Own.Finding && F.Level == Severity::Error && F.Confirmed &&
          F.Unit == Findings[Own.Finding].Unit && !isExclusion(F))
        Others.push_back(F.Condition);
    return Formula::make(Formula::Or, std::move(Others));
  }

  /// A witness for the first claim.
  std::optional<Configuration> chooseWitness() {
    const Claim &First = Claims.front();
    Formula When = First.When;
    auto Prefer = [&](const Formula &More) {
      if (Formula Both = When && More; Allowed.satisfiable(Both))
        When = Both;
    };
    if (!First.NeedsOwnWitness &&
        (Witnesses >= PlainWitnesses || (First.Link && Claims.size() > 2))) {
      constexpr size_t MaxPacked = 64;
      for (const Claim &Other :
           ArrayRef(Claims).drop_front().take_front(MaxPacked))
        if (!Other.NeedsOwnWitness && !Other.Link == !First.Link)
          Prefer(Other.When);
    } else if (!First.Link) {
      Prefer(!otherErrors(First));
    }
    const Finding &F = Findings[First.Finding];
    // An inexact condition rests on its witness.
    return Settings.nearest(
        When, Allowed, F.Exact || First.Link ? Configuration() : F.Witness);
  }

  Error tryNextWitness() {
    bool Builds = Claims.front().Link;
    bool Affordable =
        !Builds ||
        RealBuilds < BuildsPerEffort * R.S.Opts.Check.Analysis.Effort;
    std::optional<Configuration> Changes =
        Affordable ? chooseWitness() : std::nullopt;
    if (!Changes) {
      Unasked += !Affordable;
      refute(Claims.front());
      Claims.erase(Claims.begin());
      return Error::success();
    }
    ++Witnesses;
    RealBuilds += Builds;
    Configuration Config = Settings.whole(*Changes);
    std::vector<Claim> Now;
    for (Claim &Each : std::exchange(Claims, {}))
      (Now.empty() || (!Each.NeedsOwnWitness && (Builds || !Each.Link) &&
                       Each.When.holds(Config))
           ? Now
           : Claims)
          .push_back(std::move(Each));

    BuildSetting Own = Settings.settingOf(*Changes);
    auto Answers = Build.Learned->ask(
        Own.Flips, Own.Others,
        to_vector(map_range(Now, [](const Claim &C) { return C.Asked; })));
    if (!Answers) {
      append_range(Claims, Now);
      return Answers.takeError();
    }
    for (auto [Each, Reply] : zip(Now, *Answers))
      judge(std::move(Each), Reply, *Changes, Now.size() == 1);
    return Error::success();
  }

  void judge(Claim Each, const build::Answer &Reply,
             const Configuration &Changes, bool Alone) {
    Finding &F = Findings[Each.Finding];
    if (Reply.What == build::Answer::Fails) {
      // Compilers do not always blame the same line.
      bool OnlyCause = !Each.Link && F.Level == Severity::Error &&
                       (Alone || Each.NeedsOwnWitness ||
                        !otherErrors(Each).holds(Settings.whole(Changes)));
      if (OnlyCause ||
          (Each.Link ? hasLinkError(Reply.Output, Each.Link->Name)
                     : hasErrorAt(Reply.Output, F.Where) ||
                           hasErrorInMacro(Reply.Output, F.Message)))
        return confirm(Each, Reply, Changes);
    }
    if (Reply.What != build::Answer::Builds && !Alone &&
        !Each.NeedsOwnWitness) {
      Each.NeedsOwnWitness = true;
      Claims.push_back(std::move(Each));
      return;
    }
    refute(Each);
    // Nothing has shown that the finding is wrong, so it must not go unheard.
    if (Reply.What != build::Answer::Builds && F.Level == Severity::Error)
      R.S.Limits.push_back(
          "not confirmed: " + sys::path::filename(F.Where.File).str() + ":" +
          utostr(F.Where.Line) + ": " + F.Message + "; " +
          (Reply.What == build::Answer::Fails
               ? "the real build fails for another reason"
               : Reply.Output));
  }

  void refute(const Claim &Each) {
    if (Finding &F = Findings[Each.Finding]; F.Level == Severity::Error)
      F.Confirmed = false;
  }

  void setWitness(Finding &F, const Configuration &Changes,
                  const build::BuildRequest &Request) {
    std::set<std::string> Named = F.Condition.names();
    Configuration Earlier = std::exchange(F.Witness, Settings.whole(Changes));
    std::erase_if(F.Witness, [&](const auto &Entry) {
      return !Named.contains(Entry.first) && !Earlier.contains(Entry.first) &&
             Entry.second == R.V.Fam.Model.lookup(Entry.first).Low;
    });
    build::LearnedBuild::Scripts Commands = Build.Learned->scripts(Request);
    F.Reproduce = Commands.Configure + " && " + Commands.Build;
  }

  /// Takes the place from the compiler's first error in one of the user's
  /// files.
  void relocate(Finding &F, StringRef Output) const {
    for (StringRef Line : split(Output, '\n')) {
      auto [Position, Message] = Line.split(": fatal error: ");
      auto [Front, Column] = Position.rsplit(':');
      auto [File, Row] = Front.rsplit(':');
      Place Real;
      if (Message.empty() || Row.getAsInteger(10, Real.Line) ||
          Column.getAsInteger(10, Real.Column))
        continue;
      for (const Unit *U : ByFile.lookup(F.Unit))
        for (const std::string &Input : U->Result.Inputs)
          if (sys::path::filename(Input) == sys::path::filename(File) &&
              !Build.isGenerated(Input)) {
            F.Where = {Input, Real.Line, Real.Column};
            return;
          }
    }
  }

  void confirm(const Claim &Each, const build::Answer &Reply,
               const Configuration &Changes) {
    if (Findings[Each.Finding].Level == Severity::Warning) {
      // It stays a warning where the build is not strict.
      Finding Milder = Findings[Each.Finding];
      Formula Strict = strictness(Milder);
      Finding &F = Findings[Each.Finding];
      F.Level = Severity::Error;
      F.Message += " [-Werror]";
      if (Allowed.satisfiable(F.Condition && !Strict)) {
        Milder.Condition = Allowed.simplify(F.Condition && !Strict);
        F.Condition = Allowed.simplify(F.Condition && Strict);
        Findings.push_back(std::move(Milder));
      }
    }
    Finding &F = Findings[Each.Finding];
    if (F.Check == "missing-header" && Build.isGenerated(F.Where.File))
      relocate(F, Reply.Output);
    setWitness(F, Changes, Reply.Request);
  }

  /// When some unit that has the warning \p F is built with -Werror.
  Formula strictness(const Finding &F) const {
    Formula When = Formula::truth(false);
    for (const Unit &U : R.P.Units)
      if (std::optional<size_t> Built = Build.indexOf(U))
        for (const Finding &Own : U.Result.Findings)
          if (Own.Where == F.Where && Own.Check == F.Check)
            When = When || (U.Presence && Own.Condition &&
                            Build.translation().Units[*Built].Strict);
    return When;
  }

  /// For a finding that the real build is not asked about.
  void addCommand(Finding &F) {
    Solver &S = isExclusion(F) ? *R.V.Logic : Allowed;
    if (auto Changes = Settings.nearest(F.Condition, S,
                                        F.Exact ? Configuration() : F.Witness))
      setWitness(F, *Changes, Settings.requestOf(*Changes));
  }

  Run &R;
  ProjectBuild &Build;
  std::vector<Finding> &Findings;
  Solver &Allowed;
  Requests Settings;
  StringMap<std::vector<const Unit *>> ByFile;
  Formula Compiles;
  std::string LinkStamp;
  std::vector<Claim> Claims;
  unsigned Witnesses = 0, RealBuilds = 0, Unasked = 0;
};

/// What Clang alone rejects has not been looked at, so it is no clean result.
void markUnreadUnits(Report &Results, Solver &S) {
  std::vector<Formula> Failing;
  for (const Finding &F : Results.Findings)
    if (F.Level == Severity::Error && F.Confirmed)
      Failing.push_back(F.Condition);
  Formula Fails = Formula::make(Formula::Or, std::move(Failing));
  for (const Finding &F : Results.Findings) {
    if (F.Level != Severity::Error || F.Confirmed || F.Check == "link" ||
        S.implies(F.Condition, Fails))
      continue;
    for (UnitResult &Unit : Results.Units)
      if (Unit.File == F.Unit && Unit.Status == UnitStatus::Complete &&
          S.satisfiable(Unit.Broken && F.Condition)) {
        Unit.Status = UnitStatus::Partial;
        Unit.Uncovered = F.Condition;
        Unit.Caveats.push_back(
            {F.Where, "not lifted, as Clang rejects what the real build did "
                      "not: " +
                          F.Message});
      }
  }
}

} // namespace

Error confirmFindings(Run &R, Report &Results, Solver &Allowed) {
  TimeTraceScope Scope("Confirm");
  const ProjectBuild &Build = *R.P.Build;
  // The conditionals of generated files are the tool's own.
  erase_if(Results.Findings, [&](const Finding &F) {
    return F.Level == Severity::Warning &&
           (isWithin(F.Where.File, Build.places().flagHeaders()) ||
            ((F.Check == "dead-region" || F.Check == "always-true") &&
             (Build.isGenerated(F.Where.File) ||
              Build.translation().Replaced.contains(F.Where.File))));
  });
  Error Failure = Confirmer(R, Results, Allowed).run();
  markUnreadUnits(Results, Allowed);
  return Failure;
}

bool wasSurprised(const Run &R) {
  return R.P.Build && R.P.Build->Learned->wasSurprised() && !interruption();
}

} // namespace reconfigure
