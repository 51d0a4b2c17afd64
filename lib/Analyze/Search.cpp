//===- Search.cpp - From leads to findings --------------------------------===//
//
// 1. The rewritten unit gives leads.
// 2. A few variants give what it hides.
// 3. Witnesses are tried for the leads, many leads to a run.
// 4. Each alarm of a variant is widened. That gives new leads; back to 3.
//
//===----------------------------------------------------------------------===//

#include "Widen.h"
#include "llvm/ADT/STLExtras.h"

using namespace llvm;

namespace reconfigure::analysis {
namespace {

struct Lead {
  Alarm Raised;
  /// The features that the run had fixed.
  Configuration Fixed;
  /// Where to look for a witness, and the one to try first.
  Formula Area;
  std::optional<Configuration> Suggested;
  unsigned Attempts = 0;
  bool Located = false;
};

class Search {
public:
  Search(Analyzer &Tool, const Subject &In, Solver &S,
         const AnalyzeOptions &Options)
      : In(In), Effort(Options.Effort), Tool(Tool.Is), Configs(In, S, Tool.Is),
        S(Configs.reasoner()), Runs(Tool, Configs, In.Unit, Options) {}

  Analysis run(ArrayRef<Finding> Given) {
    for (const Finding &F : Given) {
      add({{F.Where, F.Check, F.Message, {}, {F.Condition}, F.Exact},
           {},
           Configs.valid() && !In.Unit.Broken && F.Condition,
           F.Witness});
    }
    if (!Configs.names().empty())
      Runs.family({}, {});
    survey();
    do {
      collectLeads();
      if (std::exchange(LeadsTried, Leads.size()) < Leads.size())
        confirmLeads();
    } while (widenNext());
    tryPlainWitnesses();
    reconcile();
    return results();
  }

private:
  bool mayRun() { return Failures < MaxFailures && !Runs.late(); }

  Lead &add(Lead New) {
    LeadsByKey[Key(New.Raised)].push_back(Leads.size());
    return Leads.emplace_back(std::move(New));
  }

  /// Those on the line of \p Where, in the order in which they came.
  SmallVector<const Lead *> leadsAt(const Place &Where) const {
    SmallVector<const Lead *> Result;
    for (const auto &Entry : onLine(LeadsByKey, Where))
      for (size_t Index : Entry.second)
        Result.push_back(&Leads[Index]);
    sort(Result);
    return Result;
  }

  void survey() {
    bool Trusted = Tool.Sound && In.Unit.Status == UnitStatus::Complete &&
                   !Runs.familyRuns().empty() &&
                   Runs.familyRuns()[0].Result.Gaps.empty();
    if (Trusted)
      return;
    std::vector<Configuration> Chosen;
    for (unsigned I : {1, 0})
      if (auto Config =
              S.solve(Configs.valid() && !In.Unit.Broken, Configs.pattern(I)))
        Chosen.push_back(*Config);
    size_t Tried = 0;
    auto Try = [&](ArrayRef<Configuration> More) {
      append_range(Chosen, More);
      for (; Tried < Chosen.size(); ++Tried)
        if (mayRun() && isNew(Chosen[Tried]))
          Failures += Runs.confirm(Chosen[Tried]).Result.Failed;
    };
    Try({});
    if (size_t Limit = affordable((Tool.Local ? 16 : 4) * Effort))
      Try(Configs.cover(Limit));
    if (size_t Limit = Tool.Local ? affordable(16 * Effort) : 0)
      Try(Configs.lean(Limit));
    if (size_t Limit = affordable((Tool.Local ? 48 : 24) * Effort))
      Try(Configs.sweep(Chosen, Limit));
    if (!Runs.familyRuns().empty() && !Runs.familyRuns()[0].Result.Gaps.empty())
      sampleUnfinished(Runs.familyRuns()[0].Result);
  }

  /// How many of \p Wanted more runs the survey may make. It gets half as much
  /// as widening does, since it runs where nothing is wrong.
  size_t affordable(size_t Wanted) const {
    if (!Tool.Frugal || Runs.samples().empty())
      return Wanted;
    size_t Paid = Runs.unitBudget() / 2 / Runs.samples().front().Result.Cost;
    return std::min(Wanted, Paid - std::min(Paid, Runs.samples().size()));
  }

  /// The configurations that give \p Function code that no run has seen.
  Formula unseen(const std::string &Function) const {
    std::vector<Formula> Present;
    for (const FunctionInfo &F : In.Unit.Functions)
      if (F.Name == Function)
        Present.push_back(F.Presence);
    std::vector<Formula> Parts{Configs.valid(), !In.Unit.Broken};
    if (!Present.empty())
      Parts.push_back(Formula::make(Formula::Or, std::move(Present)));
    std::vector<std::string> Read = Configs.reads(Function);
    for (const Sample &Run : Runs.samples())
      if (Run.covers({Function}) && !Run.Result.Failed)
        Parts.push_back(!Configs.agrees(Run.Config, Read));
    return Formula::make(Formula::And, std::move(Parts));
  }

  /// Where the rewritten unit has too many paths, variants have fewer. Each
  /// function gets new values of its own features in each run, so one with few
  /// features is soon seen in all its forms.
  void sampleUnfinished(const Outcome &Whole) {
    constexpr unsigned Patterns = 16;
    if (!Tool.Focuses) {
      Runs.allow();
      for (unsigned I = 2; I < Patterns * Effort && mayRun(); ++I)
        if (auto Config = S.solve(Configs.valid(), Configs.pattern(I));
            Config && isNew(*Config))
          Runs.sample(*Config, {});
      return;
    }
    // A function with more forms than the runs could see gets only a sample.
    constexpr unsigned SampleSize = 6, MostForms = 32;
    Focus Exhausted;
    for (const std::string &Name : make_first_range(Whole.Unfinished))
      if (hasFewUnseenForms(Name, MostForms * Effort))
        Exhausted.insert(Name);
    for (unsigned I = 2; I < 2 + MostForms * Effort && mayRun(); ++I) {
      Formula Packed;
      Focus Only;
      for (const std::string &Name : make_first_range(Whole.Unfinished))
        if (Formula Own = unseen(Name);
            (I < SampleSize * Effort || Exhausted.contains(Name)) &&
            S.satisfiable(Packed && Own)) {
          Packed = Packed && Own;
          Only.insert(Name);
        }
      std::optional<Configuration> Config =
          Only.empty() ? std::nullopt : S.solve(Packed, Configs.pattern(I));
      if (!Config)
        break;
      const Outcome &Result = Runs.survey(*Config, Only).Result;
      Failures += Result.Failed;
      // Only a run on the whole source confirms an alarm.
      for (const Alarm &A : Result.Alarms)
        if (none_of(leadsAt(A.Where),
                    [&](const Lead *L) { return Key(A).sameShape(L->Raised); }))
          add({A, {}, Configs.agrees(*Config, Configs.names()), *Config});
    }
  }

  bool hasFewUnseenForms(const std::string &Function, unsigned Most) {
    std::vector<std::string> Read = Configs.reads(Function);
    Formula Left = unseen(Function);
    for (unsigned Count = 0; Count <= Most; ++Count) {
      std::optional<Configuration> Next = S.solve(Left);
      if (!Next)
        return true;
      Left = Left && !Configs.agrees(*Next, Read);
    }
    return false;
  }

  /// Whether \p Config gives some function code that no sample gave it.
  bool isNew(const Configuration &Config) const {
    return Tool.Local || In.Unit.Functions.empty() ||
           any_of(In.Unit.Functions, [&](const FunctionInfo &F) {
             Formula Same = Configs.agrees(Config, Configs.reads(F.Name));
             return none_of(Runs.samples(), [&](const Sample &Run) {
               return Same.holds(Run.Config);
             });
           });
  }

  void collectLeads() {
    for (; RunsRead < Runs.familyRuns().size(); ++RunsRead) {
      const Trials::FamilyRun &Run = Runs.familyRuns()[RunsRead];
      for (const Alarm &A : Run.Result.Alarms) {
        Key K(A);
        // Generated code has no place in the source.
        if (A.Where.File.starts_with("<") ||
            any_of(leadsAt(A.Where), [&](const Lead *L) {
              return K.sameShape(L->Raised) && L->Fixed != Run.Fixed;
            }))
          continue;
        Formula Area =
            Configs.valid() && Configs.agrees(Run.Fixed, Configs.names());
        if (!A.Conditions.empty())
          Area = Area && Formula::make(Formula::Or, A.Conditions);
        // Code that the rewriting moved can claim a line of another region.
        if (Formula Inside = Area && Configs.domain(A.Where);
            S.satisfiable(Inside))
          Area = Inside;
        add({A, Run.Fixed, Area}).Raised.AllConditions &=
            RunsRead == 0 && In.Unit.Status == UnitStatus::Complete &&
            finished(Run.Result, Configs.callers(A.Where));
      }
    }
  }

  bool confirmed(const Lead &L) const {
    Key K(L.Raised);
    return any_of(Runs.samples(), [&](const Sample &Run) {
      return Run.confirms() &&
             any_of(onLine(Run.Index, K.Where), [&](const auto &Entry) {
               const Alarm &A = *Entry.second;
               // A rewritten unit can word an alarm differently.
               return K.sameShape(A) || (!L.Suggested && K.sameSite(A) &&
                                         L.Area.holds(Run.Config));
             });
    });
  }

  /// The part of a lead's area that no run on the whole source has seen.
  Formula untried(const Lead &L) const {
    std::vector<std::string> Relevant = Configs.relevant(L.Raised);
    std::vector<Formula> Parts = {L.Area};
    for (const Sample &Run : Runs.samples())
      if (Run.Only.empty() && L.Area.holds(Run.Config))
        Parts.push_back(!Configs.agrees(Run.Config, Relevant));
    return Formula::make(Formula::And, std::move(Parts));
  }

  /// One configuration for as many open leads as fit together.
  std::optional<Configuration> nextWitness() {
    constexpr unsigned MaxAttempts = 2;
    Formula Packed;
    std::optional<Configuration> Preferred;
    for (Lead &L : Leads) {
      if (L.Attempts >= MaxAttempts * Effort || confirmed(L))
        continue;
      Formula Own = untried(L);
      if (!S.satisfiable(Packed && Own))
        continue;
      // Hundreds of leads can ask for the same.
      if (!S.implies(Packed, Own))
        Packed = Packed && Own;
      if (!Preferred)
        Preferred = L.Suggested && !L.Attempts ? *L.Suggested
                                               : Configs.pattern(L.Attempts);
      ++L.Attempts;
    }
    return Preferred ? S.solve(Packed, *Preferred) : std::nullopt;
  }

  void confirmLeads() {
    while (mayRun()) {
      std::optional<Configuration> Witness = nextWitness();
      if (!Witness)
        break;
      Failures += Runs.confirm(*Witness).Result.Failed;
    }
    // Without the condition of its path, a lead is narrowed down by halves.
    for (Lead &L : Leads) {
      if (!L.Raised.Conditions.empty() || std::exchange(L.Located, true) ||
          confirmed(L) || !S.satisfiable(untried(L)))
        continue;
      Key K(L.Raised);
      Runs.allow();
      if (auto Witness =
              Runs.locate(L.Fixed, L.Area, Configs.relevant(L.Raised),
                          Configs.callers(K.Where), [&](const Outcome &Result) {
                            return any_of(Result.Alarms, [&](const Alarm &A) {
                              return K.sameSite(A);
                            });
                          }))
        Runs.sample(*Witness, {});
    }
  }

  Evidence evidence(const Alarm &Raised) const {
    Key K(Raised);
    Evidence Result;
    // Columns of a rewritten unit mean little, so its conditions cannot be
    // shared out between twins on one line.
    bool Twins = any_of(onLine(Alarms, K.Where), [&](const auto &Other) {
      return Other.first != K && K.sameShape(*Other.second);
    });
    bool Complete = true;
    SmallVector<const Lead *> Near = leadsAt(K.Where);
    for (const Lead &L : make_pointee_range(Near))
      if (K.sameShape(L.Raised) &&
          // A directive's lead has the column of its `#`.
          (L.Suggested
               ? L.Raised.Where == K.Where || (L.Raised.AllConditions && !Twins)
               : !Twins)) {
        append_range(Result.Conditions, L.Raised.Conditions);
        Complete &= L.Raised.AllConditions;
      } else if (K.sameSite(L.Raised) && !L.Suggested) {
        Complete = false;
      }
    Result.Complete = Complete && !Result.Conditions.empty();
    return Result;
  }

  bool widenNext() {
    for (; SamplesRead < Runs.samples().size(); ++SamplesRead)
      if (const Sample &Run = Runs.samples()[SamplesRead]; Run.confirms())
        for (const auto &Entry : Run.Index)
          if (Alarms.insert(Entry).second)
            Waiting.insert(Entry);
    if (Waiting.empty())
      return false;
    auto Next = Waiting.extract(Waiting.begin());
    const Alarm &A = *Next.mapped();
    Runs.allow();
    Conditions[Next.key()] = widen(A, evidence(A), Configs, Runs);
    return true;
  }

  /// How many features are not as the build has them.
  size_t distance(const Configuration &Config) const {
    const std::optional<Configuration> &Build = S.model().Build;
    return count_if(Config, [&](const auto &Entry) {
      return Entry.second != (Build && Build->contains(Entry.first)
                                  ? Build->at(Entry.first)
                                  : 0);
    });
  }

  /// A warning may have been seen only with many features that it does not
  /// need. Nobody wants to set those to reproduce it.
  void tryPlainWitnesses() {
    constexpr unsigned MostRuns = 3, Tolerated = 2;
    size_t Before = Runs.samples().size();
    for (const auto &[K, Wide] : Conditions) {
      if (!Tool.Local || !mayRun() ||
          Runs.samples().size() >= Before + MostRuns * Effort)
        break;
      size_t Far = distance(witness(K).Config);
      if (Far <= Tolerated || (Wide.Exact && K.isDirective()))
        continue;
      if (auto Near =
              S.solve(Configs.valid() && !In.Unit.Broken && Wide.Condition,
                      S.model().Build.value_or(Configuration()));
          Near && distance(*Near) + Tolerated < Far)
        Runs.confirm(*Near);
    }
    while (widenNext())
      continue;
  }

  /// Runs for later findings also tested the earlier ones.
  void reconcile() {
    for (bool Last : {false, true}) {
      for (auto &[K, Result] : Conditions)
        if (const Alarm &A = *Alarms[K];
            contradicted(A, Result, Configs, Runs)) {
          Last ? Runs.forbid() : Runs.allow();
          Result = widen(A, evidence(A), Configs, Runs);
        }
      while (!Last && widenNext())
        continue;
    }
  }

  Finding finding(const Alarm &A) const {
    Finding F{A.Where,
              A.Check == "compile" && !Tool.Name.empty() ? Severity::Error
                                                         : Severity::Warning,
              A.Check, A.Message};
    F.Analyzer = Tool.Name;
    return F;
  }

  /// The run on the whole source that has the alarm, and is nearest the build.
  const Sample &witness(const Key &K) const {
    const Sample *Best = nullptr;
    for (const Sample &Run : Runs.samples())
      if (Run.confirms() && Run.find(K) &&
          (!Best || distance(Run.Config) < distance(Best->Config)))
        Best = &Run;
    assert(Best && "an alarm is widened only once a run has given it");
    return *Best;
  }

  Analysis results() {
    Analysis Result;
    for (const auto &[K, Wide] : Conditions) {
      const Sample &Run = witness(K);
      const Alarm &A = *Run.find(K);
      Finding &F = Result.Findings.emplace_back(finding(A));
      F.Condition = Wide.Condition;
      F.Exact = Wide.Exact;
      F.Witness = Run.Config;
      F.Confirmed = true;
      F.Path = A.Path;
    }
    for (const Lead &L : Leads) {
      if (confirmed(L))
        continue;
      if (std::optional<Configuration> Witness = S.solve(L.Area)) {
        Finding &F = Result.Findings.emplace_back(finding(L.Raised));
        F.Condition = S.simplify(L.Area);
        F.Exact = false;
        F.Witness = *Witness;
      }
    }
    std::set<std::pair<Place, std::string>> Gaps;
    auto AddGaps = [&](const Outcome &Run) {
      for (const Caveat &Gap : Run.Gaps)
        Gaps.emplace(Gap.Where, Gap.Message);
      // A function that was analyzed in each of its forms has had all that the
      // analyzer gives to any variant.
      for (const auto &[Function, Gap] : Run.Unfinished)
        if (!S.satisfiable(unseen(Function)))
          Gaps.erase({Gap.Where, Gap.Message});
    };
    if (!Runs.familyRuns().empty())
      AddGaps(Runs.familyRuns()[0].Result);
    // What only a variant leaves out, the rewritten unit has covered.
    bool Covered =
        !Runs.familyRuns().empty() &&
        (Gaps.empty() || !Runs.familyRuns()[0].Result.Unfinished.empty());
    for (const Sample &Run : Runs.samples())
      if (Run.Result.Failed || (!Covered && Run.Only.empty()))
        AddGaps(Run.Result);
    for (const auto &[Where, Message] : Gaps)
      Result.Gaps.push_back({Where, Message});
    if (Runs.wasLate())
      Result.Gaps.push_back(
          {{In.Cmd.File},
           "the search for findings was cut short: the unit's time is up"});
    if (S.gaveUp())
      Result.Gaps.push_back({{In.Cmd.File},
                             "the search for findings was cut short: the "
                             "solver gave up on a condition"});
    auto Failed = [](const auto &Run) { return Run.Result.Failed; };
    Result.CutShort = Runs.wasLate() || any_of(Runs.samples(), Failed) ||
                      any_of(Runs.familyRuns(), Failed);
    Result.VariantRuns = Runs.samples().size();
    return Result;
  }

  static constexpr unsigned MaxFailures = 2;

  const Subject &In;
  const unsigned Effort;
  const Analyzer::Traits &Tool;
  SearchSpace Configs;
  Reasoner &S;
  Trials Runs;
  std::vector<Lead> Leads;
  std::map<Key, SmallVector<size_t, 1>> LeadsByKey;
  /// Each alarm that a run confirms; those still to widen; and their
  /// conditions.
  std::map<Key, const Alarm *> Alarms, Waiting;
  std::map<Key, Widened> Conditions;
  size_t RunsRead = 0, SamplesRead = 0, LeadsTried = 0;
  unsigned Failures = 0;
};

} // namespace

Analysis search(Analyzer &Tool, ArrayRef<Finding> Leads, const Subject &In,
                Solver &S, const AnalyzeOptions &Options) {
  AnalyzeOptions Clamped = Options;
  Clamped.Effort = std::max(Options.Effort, 1U);
  return Search(Tool, In, S, Clamped).run(Leads);
}

} // namespace reconfigure::analysis
