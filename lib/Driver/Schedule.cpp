//===- Schedule.cpp - Lifting the units, and again until they agree -------===//

#include "Run.h"
#include "reconfigure/Report/Store.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/FileSystem.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/Process.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {
namespace {

/// One line that is redrawn if standard error is a terminal, and otherwise a
/// note each minute.
class Progress {
public:
  Progress(StringRef Verb, size_t Total)
      : Verb(Verb), Total(Total),
        Shown(Total > 1 && sys::Process::StandardErrIsDisplayed()) {
    draw("");
  }
  ~Progress() {
    if (Shown)
      errs() << "\r\x1B[K";
  }

  void step(StringRef Name) {
    ++Count;
    draw(Name);
    if (auto Now = std::chrono::steady_clock::now();
        !Shown && Count < Total && Now - Noted > std::chrono::minutes(1)) {
      say("note", Verb + ": " + Twine(Count) + " of " + Twine(Total) +
                      " units are done");
      Noted = Now;
    }
  }

private:
  void draw(StringRef Name) {
    if (Shown)
      errs() << ("\r\x1B[K" + Verb + " [" + Twine(Count) + "/" + Twine(Total) +
                 "] " + Name.take_back(50).take_while(isPrint))
                    .str();
  }

  StringRef Verb;
  size_t Total, Count = 0;
  bool Shown;
  std::chrono::steady_clock::time_point Noted =
      std::chrono::steady_clock::now();
};

/// The key of the family, with the globs, whose text only the selection has.
std::string familyKeyOf(const Run &R) {
  return familyKey(R.Fam) + join(R.Selected.globs(), ",") + "/" +
         join(R.Selected.fixedGlobs(), ",") + "/" + R.Opts.Check.key();
}

bool isRepeatable(const UnitResult &Result) {
  return Result.Status != UnitStatus::Failed && !Result.CutShort;
}

class Scheduler {
public:
  explicit Scheduler(Run &R) : R(R) {
    if (!R.Opts.Cache.empty() || !R.Stored.empty())
      FamilyKey = familyKeyOf(R);
  }

  /// Returns how many of \p Wanted were not stored or cached.
  size_t lift(StringRef Verb, ArrayRef<Unit *> Wanted) {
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
    runTasks(
        Open.size(), R.workers(),
        [&](size_t Index) { return work(*Open[Index].second); },
        [&](size_t Index, TaskOutcome Outcome) {
          accept(*Open[Index].second, Outcome);
          Line.step(Open[Index].second->Name);
        });
    for (Unit *U : Wanted)
      R.Files.addInputs(U->Result.Inputs);
    return Open.size();
  }

private:
  /// Runs in a worker. Returns its profile, a null, and the stored result.
  std::string work(const Unit &U) {
    bool Traced = !R.Opts.TimeTrace.empty() && !timeTraceProfilerEnabled();
    if (Traced)
      Trace::start();
    UnitResult Result;
    if (Error E = checkSource(U.Cmd.File)) {
      Result.Failure = toString(std::move(E));
      if (R.Opts.isProject() && !sys::fs::exists(U.Cmd.File))
        Result.Failure +=
            "; if the build generates it, build its target or --exclude it";
    } else {
      TimeTraceScope Scope("Unit", U.Cmd.File);
      Result = checkUnit(R.job(U), R.Fam, *R.Logic, R.Opts.Check);
      R.Logic->forget();
    }
    Result.File = U.Cmd.File;
    return (Traced ? Trace::stop() : "") + '\0' + storeUnit(Result);
  }

  void accept(Unit &U, const TaskOutcome &Outcome) {
    U.Reused = false;
    U.Cost = {U.Cost.Seconds + Outcome.Cost.Seconds,
              std::max(U.Cost.PeakBytes, Outcome.Cost.PeakBytes)};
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
      R.Profile.add(Recording);
    if (!R.Opts.Cache.empty() && isRepeatable(*Result) &&
        !R.Stamps.changedMeanwhile(Result->Inputs))
      R.cache({jobKey(R.job(U), FamilyKey), R.Stamps.stamp(U.Cmd, *Result),
               Text.str()});
    setResult(U, std::move(*Result));
  }

  /// The counts of work are those of all the times that a unit was lifted.
  void setResult(Unit &U, UnitResult Result) const {
    // These are most of a result, and each later worker would inherit them.
    if (!R.Opts.Warnings && !R.Opts.Cover && R.Opts.Html.empty() &&
        !R.Opts.Shards && R.Opts.isProject() && R.Opts.What == Task::Rewrite) {
      Result.Regions = std::vector<RegionInfo>();
      erase_if(Result.Macros, [&](const MacroInfo &M) {
        return !R.Fam.Guessed.contains(M.Name);
      });
      Result.Macros.shrink_to_fit();
    }
    Result.Stats.Parses += U.Result.Stats.Parses;
    Result.Stats.SolverCalls += U.Result.Stats.SolverCalls;
    U.Result = std::move(Result);
  }

  bool adopt(Unit &U, const StoredUnit &Entry, StringRef Key) {
    if (Entry.Key != Key)
      return false;
    auto Result = expectedToOptional(loadUnit(Entry.Result));
    if (!Result || Entry.Stamp != R.Stamps.stamp(U.Cmd, *Result))
      return false;
    setResult(U, std::move(*Result));
    return true;
  }

  bool reuse(Unit &U) {
    if (FamilyKey.empty())
      return false;
    std::string Key = jobKey(R.job(U), FamilyKey);
    if (auto Merged = R.Stored.extract(U.Id);
        Merged && adopt(U, Merged.mapped(), Key))
      return true;
    auto Entry = readCache(R.Opts.Cache, Key);
    return Entry && adopt(U, *Entry, Key);
  }

  Run &R;
  std::string FamilyKey;
};

bool succeeded(const Unit &U) { return U.Result.Status != UnitStatus::Failed; }

/// A file that is listed again, and defines the same names, is the same part of
/// another program: of a shared library besides a static one, say.
void dropRepeatedUnits(Run &R) {
  std::set<std::pair<std::string, std::string>> Defined;
  std::vector<std::string> Repeated;
  for (Unit &U : R.Units) {
    auto Defines = [](const Symbol &S) { return !S.Definitions.empty(); };
    auto Own = make_filter_range(U.Result.Symbols, Defines);
    U.Repeats = any_of(
        Own, [&](auto &S) { return Defined.count({U.Cmd.File, S.Name}); });
    if (U.Repeats)
      Repeated.push_back(U.Cmd.File);
    else
      for (const Symbol &S : Own)
        Defined.emplace(U.Cmd.File, S.Name);
  }
  // Its findings count, but a program can hold it only once.
  if (Repeated.empty() || R.Opts.What != Task::Rewrite)
    return;
  erase_if(R.Units, [](const Unit &U) { return U.Repeats; });
  say("note", Repeated.front() +
                  (Repeated.size() == 1
                       ? " is"
                       : " and " + utostr(Repeated.size() - 1) + " more are") +
                  " listed twice; the first command is used");
}

/// Gives units their new part of \p Plan, and returns those to rewrite again.
/// Units whose definitions are about to change go first and alone, since their
/// callers would only have to be redone once more.
std::vector<Unit *> replan(ArrayRef<Unit *> Members, const LinkPlan &Plan) {
  std::vector<std::pair<Unit *, LinkPlan>> Definers, Callers;
  for (Unit *U : Members) {
    LinkPlan Slice = slicePlan(Plan, U->Result, *U->Plan);
    if (dumpPlan(Slice) == dumpPlan(*U->Plan))
      continue;
    bool Changes = Slice.ExactRecords != U->Plan->ExactRecords ||
                   Slice.Rooms != U->Plan->Rooms ||
                   any_of(U->Result.Symbols, [&](const Symbol &S) {
                     return Slice.Dispatched.count(S.Name) &&
                            !U->Plan->Dispatched.count(S.Name) &&
                            any_of(S.Definitions, [&](auto &D) {
                              return D.LinkName == S.Name;
                            });
                   });
    (Changes ? Definers : Callers).emplace_back(U, std::move(Slice));
  }
  std::vector<Unit *> Stale;
  for (auto &[U, Slice] : Definers.empty() ? Callers : Definers) {
    U->Plan = std::move(Slice);
    Stale.push_back(U);
  }
  return Stale;
}

Expected<Libraries> loadLibraries(Run &R) {
  Libraries Outside;
  for (StringRef Path : R.Opts.Libraries) {
    R.Files.addInput(Path);
    if (Error E = Outside.addBinary(Path))
      return E;
  }
  for (const Unit &U : R.PassedThrough)
    if (auto Buffer = MemoryBuffer::getFile(U.Build.File))
      Outside.addSource((*Buffer)->getBuffer());
  return Outside;
}

} // namespace

void liftUnits(Run &R) {
  TimeTraceScope Scope("Lift units");
  std::vector<Unit *> All;
  for (Unit &U : R.Units)
    All.push_back(&U);
  size_t Redone = Scheduler(R).lift("lifting", All);
  if (Redone && !R.Opts.Merged.empty())
    say("note", Twine(Redone) + " of " + Twine(All.size()) +
                    " units were missing or out of date, and were done here");
}

Error linkUnits(Run &R) {
  TimeTraceScope Scope("Link units");
  auto Outside = loadLibraries(R);
  if (!Outside)
    return Outside.takeError();
  dropRepeatedUnits(R);
  Scheduler Again(R);
  // Exact records give functions several types, those get new names, and their
  // callers must learn them: each such step is a round.
  constexpr unsigned MaxRounds = 48;
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    std::vector<Unit *> Members;
    std::vector<LinkUnit> Described;
    for (Unit &U : R.Units) {
      if (!succeeded(U) || U.Repeats)
        continue;
      Members.push_back(&U);
      Described.push_back({&U.Result, U.Presence,
                           is_contained(U.Build.Flags, "-ffunction-sections")});
    }
    // Only a unit that was rewritten has told its names.
    bool Whole = R.Whole && all_of(R.Units, [](const Unit &U) {
                   return succeeded(U) && !U.Result.FeaturePrefix.empty();
                 });
    Linker L(Described, Whole, *Outside, R.program());
    R.Plan = L.plan(R.Plan);
    std::vector<Unit *> Stale = R.Opts.What == Task::Rewrite
                                    ? replan(Members, R.Plan)
                                    : std::vector<Unit *>();
    if (!Stale.empty()) {
      Again.lift("linking", Stale);
      continue;
    }
    if (L.severalPrograms())
      say("warning", "several units define 'main', so they are not one "
                     "program; name the files of one, or --exclude the others");
    R.Link = L.faults(R.Plan);
    if (R.Opts.What == Task::Rewrite)
      for (const auto &[Index, Note] : R.Link.Caveats)
        Members[Index]->Result.Caveats.push_back(Note);
    return Error::success();
  }
  return createStringError(
      "the units still disagree on names or records after " + Twine(MaxRounds) +
      " rounds");
}

std::string storeForMerge(Run &R, const Unit &U) {
  StoredUnit Entry{
      jobKey(R.job(U), familyKeyOf(R)), "", storeUnit(U.Result), U.Id, U.Build,
      argumentsForMerge(R.Opts)};
  // A failed unit may not know its inputs, so the merge tries it again.
  if (succeeded(U) && !R.Stamps.changedMeanwhile(U.Result.Inputs))
    Entry.Stamp = R.Stamps.stamp(U.Cmd, U.Result);
  if (R.Opts.Shards)
    for (StringRef Source : R.Opts.Sources)
      Entry.Sources.push_back(sys::fs::exists(Source) ? absolutePath(Source)
                                                      : Source.str());
  return Entry.encode();
}

} // namespace reconfigure
