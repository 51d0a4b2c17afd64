#include "Execution/Program.h"
#include "Execution/RealReferences.h"
#include "Firmware/Firmware.h"
#include "reconfigure/Report/Report.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/MemoryBuffer.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

/// A name that the project both declares and defines is no library's, though
/// its header may come through -isystem.
static void claimOwnNames(Project &P) {
  StringSet<> Defined;
  for (const Unit &U : P.Units)
    for (const Symbol &Sym : U.Result.Symbols)
      if (!Sym.Definitions.empty())
        Defined.insert(Sym.Name);
  for (Unit &U : P.Units)
    for (Symbol &Sym : U.Result.Symbols)
      if (!Sym.Header.empty() && isWithin(Sym.Header, P.Root) &&
          Defined.contains(Sym.Name))
        Sym.System = false;
}

/// A file that is listed again, and defines a name where it has already, is the
/// same part of another program: of a shared library besides a static one, say.
static void dropRepeatedUnits(Session &S, Project &P, Solver &Logic) {
  std::multimap<std::pair<std::string, std::string>, Formula> Defined;
  std::vector<std::string> Repeated;
  for (Unit &U : P.Units) {
    U.Repeats = any_of(U.Result.Symbols, [&](const Symbol &Sym) {
      return any_of(Sym.Definitions, [&](const SymbolDefinition &D) {
        return any_of(make_range(Defined.equal_range({U.Cmd.File, Sym.Name})),
                      [&](auto &Earlier) {
                        return Logic.satisfiable(Earlier.second && U.Presence &&
                                                 D.When);
                      });
      });
    });
    if (U.Repeats)
      Repeated.push_back(U.Cmd.File);
    else
      for (const Symbol &Sym : U.Result.Symbols)
        for (const SymbolDefinition &D : Sym.Definitions)
          Defined.insert({{U.Cmd.File, Sym.Name}, U.Presence && D.When});
  }
  // Its findings count, but a program can hold it only once.
  if (Repeated.empty() || S.Opts.What != Task::Rewrite)
    return;
  erase_if(P.Units, [](const Unit &U) { return U.Repeats; });
  say("note", Repeated.front() +
                  (Repeated.size() == 1
                       ? " is"
                       : " and " + utostr(Repeated.size() - 1) + " more are") +
                  " listed twice; the first command is used");
}

// Units whose definitions are about to change go first and alone, since their
// callers would only have to be redone once more.
std::vector<Unit *>
replan(ArrayRef<Unit *> Members,
       function_ref<const LinkPlan &(const Unit &)> PlanOf) {
  std::vector<std::pair<Unit *, LinkPlan>> Definers, Callers;
  for (Unit *U : Members) {
    LinkPlan Slice = slicePlan(PlanOf(*U), U->Result, *U->Plan);
    if (dumpPlan(Slice) == dumpPlan(*U->Plan))
      continue;
    bool Changes = Slice.ExactRecords != U->Plan->ExactRecords ||
                   Slice.Rooms != U->Plan->Rooms ||
                   any_of(U->Result.Symbols, [&](const Symbol &Sym) {
                     return Slice.Dispatched.count(Sym.Name) &&
                            !U->Plan->Dispatched.count(Sym.Name) &&
                            any_of(Sym.Definitions, [&](auto &D) {
                              return D.LinkName == Sym.Name;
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

static Expected<Libraries> loadLibraries(Session &S, Project &P) {
  Libraries Outside;
  for (StringRef Path : S.Opts.Libraries) {
    S.Files.addInput(Path);
    if (auto Buffer = MemoryBuffer::getFile(Path);
        Buffer && isLinkerScript((*Buffer)->getBuffer()))
      continue;
    if (Error E = Outside.addBinary(Path))
      return E;
  }
  addLinkerScripts(S.Opts, P, Outside);
  for (const Unit &U : P.PassedThrough)
    if (auto Buffer = MemoryBuffer::getFile(U.Build.File))
      U.Build.Lang == Language::Assembly
          ? Outside.addAssembly((*Buffer)->getBuffer())
          : Outside.addSource((*Buffer)->getBuffer());
  return Outside;
}

static void warnOfSeveralPrograms(ArrayRef<Unit *> Members) {
  Report Paths{absolutePath(".")};
  std::vector<std::string> Names;
  for (const Unit *U : Members)
    if (any_of(U->Result.Symbols, [](const Symbol &Sym) {
          return Sym.Name == "main" && !Sym.Definitions.empty();
        }))
      Names.push_back(Paths.display(U->Build.File));
  say("warning", "several units define 'main', so they are not one program: " +
                     join(Names, ", ") +
                     "; name the files of one, or --exclude the others");
}

Solver &Program::solver() {
  if (all_of(P.Units, [](const Unit &U) { return U.Result.Assumed.empty(); }))
    return *V.Logic;
  if (!NarrowedLogic) {
    Narrowed = V.Fam.Model;
    StringSet<> Seen;
    for (const Unit &U : P.Units)
      for (const Constraint &C : U.Result.Assumed)
        if (U.Result.Status != UnitStatus::Failed &&
            Seen.insert(C.Condition.str()).second)
          Narrowed.Constraints.push_back(C);
    NarrowedLogic = std::make_unique<Solver>(Narrowed);
  }
  return *NarrowedLogic;
}

Error Program::link(Scheduler &Again) {
  TimeTraceScope Scope("Link units");
  auto Outside = loadLibraries(S, P);
  if (!Outside)
    return Outside.takeError();
  dropRepeatedUnits(S, P, solver());
  // Exact records give functions several types, those get new names, and their
  // callers must learn them: each such step is a round.
  constexpr unsigned MaxRounds = 48;
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    std::vector<Unit *> Members;
    std::vector<LinkUnit> Described;
    for (Unit &U : P.Units) {
      if (U.failed() || U.Repeats)
        continue;
      Members.push_back(&U);
      Described.push_back({&U.Result, U.Presence, isCollected(U.Cmd)});
    }
    // Only a unit that was rewritten has told its names.
    bool Whole = P.Whole && all_of(P.Units, [](const Unit &U) {
                   return !U.failed() && !U.Result.FeaturePrefix.empty();
                 });
    claimOwnNames(P);
    Linker L(Described, Whole, *Outside, solver());
    Plan = L.plan(Plan);
    std::vector<Unit *> Stale =
        S.Opts.What == Task::Rewrite
            ? replan(Members, [&](const Unit &) -> auto & { return Plan; })
            : std::vector<Unit *>();
    if (!Stale.empty()) {
      Again.lift("linking", Stale);
      continue;
    }
    if (L.severalPrograms())
      warnOfSeveralPrograms(Members);
    RealReferences Judge(S.Opts, P, Members, V.Fam, solver());
    Faults = L.faults(Plan, &Judge);
    if (Judge.guesses())
      S.Limits.push_back(
          "not confirmed: some possible link errors depend on the optimizer, "
          "which was not run for them; --effort allows more");
    if (S.Opts.What != Task::Rewrite)
      return Error::success();
    L.findCaveats(Plan, Faults);
    for (const auto &[Index, Note] : Faults.Caveats)
      Members[Index]->Result.Caveats.push_back(Note);
    return Error::success();
  }
  return createStringError(
      "the units still disagree on names or records after " + Twine(MaxRounds) +
      " rounds");
}

} // namespace reconfigure
