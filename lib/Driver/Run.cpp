#include "Run.h"

using namespace llvm;

namespace reconfigure {

UnitJob Run::job(const Unit &U) const {
  UnitJob Job;
  Job.Cmd = U.Cmd;
  Job.What = Opts.What;
  Job.Presence = U.Presence;
  Job.Options = Opts.Rewrite;
  if (U.Plan) {
    Job.Options.Plan = &*U.Plan;
    Job.Options.UnitId = U.Id;
  }
  Job.Warnings = Opts.Warnings;
  Job.Selected = Variant;
  Job.MaxSeconds = Opts.MaxSeconds;
  Job.MaxMegabytes = Opts.MaxMegabytes;
  Job.CrossCheck = Opts.CrossCheck;
  return Job;
}

WorkerOptions Run::workers() const {
  // A unit watches its budgets itself, and needs some room to wind up. The
  // limits here are for one that is stuck within a step.
  return {Opts.Threads, Opts.InProcess,
          Opts.MaxSeconds ? 3 * Opts.MaxSeconds + 10 : 0,
          Opts.MaxMegabytes ? 2 * uint64_t(Opts.MaxMegabytes) + 256 : 0};
}

Solver &Run::program() {
  if (all_of(Units, [](const Unit &U) { return U.Result.Assumed.empty(); }))
    return *Logic;
  if (!ProgramLogic) {
    ProgramModel = Fam.Model;
    StringSet<> Seen;
    for (const Unit &U : Units)
      for (const Constraint &C : U.Result.Assumed)
        if (U.Result.Status != UnitStatus::Failed &&
            Seen.insert(C.Condition.str()).second)
          ProgramModel.Constraints.push_back(C);
    ProgramLogic = std::make_unique<Solver>(ProgramModel);
  }
  return *ProgramLogic;
}

void Run::cache(const StoredUnit &Entry) {
  if (Error E = writeCache(Opts.Cache, Entry)) {
    say("warning", "the cache is not used: " + toString(std::move(E)));
    Opts.Cache.clear();
  }
}

bool Run::fail(Error E) {
  bool Failed = bool(E);
  handleAllErrors(std::move(E), [&](const ErrorInfoBase &Info) {
    std::string Message = Info.message();
    if (is_contained(Errors, Message))
      return;
    if (!Silent)
      say("error", Message);
    Errors.push_back(std::move(Message));
  });
  return Failed;
}

void say(StringRef Label, const Twine &Message) {
  errs() << ("clang-reconfigure: " + Label + ": " + Message + "\n").str();
}

} // namespace reconfigure
