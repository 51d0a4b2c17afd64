#include "Execution/Schedule.h"
#include "Execution/Merge.h"
#include "Execution/Progress.h"
#include "Kernel/Kernel.h"
#include "reconfigure/Report/Store.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

static bool isRepeatable(const UnitResult &Result) {
  return Result.Status != UnitStatus::Failed && !Result.CutShort;
}

/// The errors of a unit stand, though its worker did not come to an end.
static void keepEarlyResult(Unit &U, UnitResult Early,
                            const TaskOutcome &Outcome) {
  // A crash stays a failure, so that it is reported.
  if (!Outcome.OverLimit) {
    U.Result.Findings = std::move(Early.Findings);
    return;
  }
  U.Result = std::move(Early);
  U.Result.File = U.Cmd.File;
  U.Result.CutShort = true;
  U.Result.Unanalyzed.push_back(
      {{U.Cmd.File}, "the search for warnings " + Outcome.Failure});
}

UnitJob Scheduler::job(const Unit &U) const {
  UnitJob Job;
  Job.Cmd = U.Cmd;
  Job.What = S.Opts.What;
  Job.Presence = U.Presence;
  Job.Options = S.Opts.Rewrite;
  if (U.Plan) {
    Job.Options.Plan = &*U.Plan;
    Job.Options.UnitId = U.Id;
  }
  Job.Warnings = S.Opts.Warnings;
  Job.Selected = V.Variant;
  Job.MaxSeconds = S.Opts.MaxSeconds;
  Job.MaxMegabytes = S.Opts.MaxMegabytes;
  Job.CrossCheck = S.Opts.CrossCheck;
  Job.ExcusesLimits = P.Build || V.ChecksKernel;
  if (!V.ChecksKernel || Job.What != Task::Lift)
    return Job;
  // A proof over a kernel's options may not end.
  constexpr unsigned KernelSeconds = 60, KernelMegabytes = 2000;
  if (!Job.MaxSeconds)
    Job.MaxSeconds = KernelSeconds;
  if (!Job.MaxMegabytes)
    Job.MaxMegabytes = KernelMegabytes;
  if (!Job.CrossCheck) {
    Job.Subjects = {{U.Cmd.File}};
    for (const std::string &Header : U.Headers)
      Job.Subjects.push_back({Header});
  }
  return Job;
}

WorkerOptions Scheduler::workers() const {
  // A unit watches its budgets itself, and needs some room to wind up. The
  // limits here are for one that is stuck within a step.
  UnitJob Any = job({});
  return {S.Opts.Threads, S.Opts.InProcess,
          Any.MaxSeconds ? 3 * Any.MaxSeconds + 10 : 0,
          Any.MaxMegabytes ? 2 * Any.MaxMegabytes + 256 : 0};
}

std::string Scheduler::key(const Unit &U) {
  // Only the selection has the text of the globs.
  if (FamilyKey.empty())
    FamilyKey = familyKey(V.Fam) + join(V.Selected.globs(), ",") + "/" +
                join(V.Freed.globs(), ",") + "/" +
                join(V.Selected.fixedGlobs(), ",") + "/" + S.Opts.Check.key();
  return jobKey(job(U), FamilyKey + U.Macros);
}

size_t Scheduler::lift(StringRef Verb, ArrayRef<Unit *> Wanted) {
  std::vector<std::pair<uint64_t, Unit *>> Open;
  for (Unit *U : Wanted) {
    uint64_t Size = 0;
    (void)sys::fs::file_size(U->Cmd.File, Size);
    if (!reuse(*U))
      Open.emplace_back(Size, U);
  }
  // A long unit that starts last would keep one core busy alone.
  sort(Open, std::greater());
  Progress Line(Verb, Open.size());
  if (V.ChecksKernel && !S.Silent && S.Opts.Since.empty())
    Line.announceInLogs();
  // What each unit has found before its slower searches.
  std::map<size_t, UnitResult> Early;
  WorkerOptions Workers = workers();
  Workers.Tick = [&] { Line.tick(); };
  Workers.Interim = [&](size_t Index, StringRef Text) {
    if (auto Result = expectedToOptional(loadUnit(Text)))
      Line.found((Early[Index] = std::move(*Result)).Findings);
  };
  runTasks(
      Open.size(), Workers,
      [&](size_t Index) { return work(*Open[Index].second); },
      [&](size_t Index, TaskOutcome Outcome) {
        Unit &U = *Open[Index].second;
        accept(U, Outcome);
        if (auto Kept = Early.extract(Index); Kept && !Outcome.Failure.empty())
          keepEarlyResult(U, std::move(Kept.mapped()), Outcome);
        Line.found(U.Result.Findings);
        Line.step(U.Name);
      });
  for (Unit *U : Wanted)
    S.Files.addInputs(U->Result.Inputs);
  return Open.size();
}

std::string Scheduler::work(const Unit &U) {
  bool Traced = !S.Opts.TimeTrace.empty() && !timeTraceProfilerEnabled();
  if (Traced)
    Trace::start();
  UnitResult Result;
  if (Error E = checkSource(U.Cmd.File)) {
    Result.Failure = toString(std::move(E));
    if (S.Opts.isProject() && !sys::fs::exists(U.Cmd.File))
      Result.Failure +=
          "; if the build generates it, build its target or --exclude it";
  } else {
    TimeTraceScope Scope("Unit", U.Cmd.File);
    CheckOptions Check = S.Opts.Check;
    Check.OnErrors = [](const UnitResult &Early) {
      sendInterim(storeUnit(Early));
    };
    Result = V.ChecksKernel && S.Opts.What == Task::Lift
                 ? checkKernelUnit(job(U), U.Macros, V, Check)
                 : checkUnit(job(U), V.Fam, *V.Logic, Check);
    V.Logic->forget();
  }
  Result.File = U.Cmd.File;
  return (Traced ? Trace::stop() : "") + '\0' + storeUnit(Result);
}

void Scheduler::accept(Unit &U, const TaskOutcome &Outcome) {
  U.Reused = false;
  U.Cost = {U.Cost.Seconds + Outcome.Cost.Seconds,
            std::max(U.Cost.PeakBytes, Outcome.Cost.PeakBytes)};
  // It is left out of the report, which says how many such there are.
  if (interruption() && !Outcome.Failure.empty()) {
    U.Result = {};
    return;
  }
  auto [Recording, Text] = StringRef(Outcome.Value).split('\0');
  auto Result =
      Outcome.Failure.empty()
          ? loadUnit(Text)
          : createStringError(
                "the work on this unit " + Outcome.Failure +
                (Outcome.OverLimit ? "" : "; --in-process shows where"));
  if (!Result) {
    U.Result = {U.Cmd.File};
    U.Result.Failure = U.Cmd.File + ": " + toString(Result.takeError());
    return;
  }
  if (!Recording.empty())
    S.Profile.add(Recording);
  if (S.Cache.enabled() && isRepeatable(*Result) &&
      !S.Cache.Stamps.changedMeanwhile(Result->Inputs))
    S.Cache.write({key(U), S.Cache.Stamps.stamp(U.Cmd, *Result), Text.str()});
  setResult(U, std::move(*Result));
}

void Scheduler::setResult(Unit &U, UnitResult Result) const {
  // These are most of a result, and each later worker would inherit them.
  if (!S.Opts.Warnings && !S.Opts.Cover && S.Opts.Html.empty() &&
      !S.Opts.Shards && S.Opts.isProject() && S.Opts.What == Task::Rewrite) {
    Result.Regions = std::vector<RegionInfo>();
    erase_if(Result.Macros, [&](const MacroInfo &M) {
      return !V.Fam.Guessed.contains(M.Name);
    });
    Result.Macros.shrink_to_fit();
  }
  // A kernel's unit has thousands of each, which a merge need not hold.
  if (V.ChecksKernel && !S.Opts.Shards && S.Opts.What == Task::Lift &&
      !S.Opts.Cover) {
    S.Files.addInputs(Result.Inputs);
    erase_if(Result.Inputs,
             [](StringRef Path) { return !Path.contains("/generated/"); });
    Result.Inputs.shrink_to_fit();
    Result.Macros = std::vector<MacroInfo>();
  }
  Result.Stats.Parses += U.Result.Stats.Parses;
  Result.Stats.SolverCalls += U.Result.Stats.SolverCalls;
  U.Result = std::move(Result);
}

bool Scheduler::adopt(Unit &U, const StoredUnit &Entry, StringRef Key) {
  if (Entry.Key != Key)
    return false;
  auto Result = expectedToOptional(loadUnit(Entry.Result));
  if (!Result || Entry.Stamp != S.Cache.Stamps.stamp(U.Cmd, *Result))
    return false;
  setResult(U, std::move(*Result));
  return true;
}

bool Scheduler::reuse(Unit &U) {
  if (!S.Cache.enabled() && P.Stored.empty())
    return false;
  std::string Key = key(U);
  if (auto Merged = P.Stored.extract(U.Id))
    if (auto Entry = expectedToOptional(readStoredUnit(Merged.mapped().Path));
        Entry && adopt(U, *Entry, Key))
      return true;
  auto Entry = S.Cache.read(Key);
  return Entry && adopt(U, *Entry, Key);
}

void Scheduler::liftAll() {
  TimeTraceScope Scope("Lift units");
  std::vector<Unit *> All;
  for (Unit &U : P.Units)
    All.push_back(&U);
  size_t Redone = lift("lifting", All);
  if (Redone && !S.Opts.Merged.empty())
    say("note", Twine(Redone) + " of " + Twine(All.size()) +
                    " units were missing or out of date, and were done here");
}

std::string Scheduler::storeForMerge(const Unit &U) {
  StoredUnit Entry{key(U), "",      storeUnit(U.Result),
                   U.Id,   U.Build, argumentsForMerge(S.Opts)};
  // A failed unit may not know its inputs, so the merge tries it again.
  if (!U.failed() && !S.Cache.Stamps.changedMeanwhile(U.Result.Inputs))
    Entry.Stamp = S.Cache.Stamps.stamp(U.Cmd, U.Result);
  if (S.Opts.Shards)
    for (StringRef Source : S.Opts.Sources)
      Entry.Sources.push_back(sys::fs::exists(Source) ? absolutePath(Source)
                                                      : Source.str());
  return Entry.encode();
}

} // namespace reconfigure
