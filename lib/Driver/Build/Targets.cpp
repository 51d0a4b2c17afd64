//===- Targets.cpp - Linking each target by its own line ------------------===//
//
// A project has many programs, each with a `main`, so names are planned target
// by target. Records are planned for all units together, since one library
// serves every program.
//
//===----------------------------------------------------------------------===//

#include "Build/ProjectBuild.h"
#include "Execution/RealReferences.h"
#include "Firmware/Firmware.h"
#include "Host/Disk.h"
#include "Link/VersionScripts.h"
#include "reconfigure/Report/Store.h"
#include "llvm/Support/TimeProfiler.h"

using namespace llvm;

namespace reconfigure {

/// A unit of several targets gets each caveat once.
using UnitCaveats = std::set<std::tuple<Unit *, Place, std::string>>;

/// Kbuild lists one configuration's objects. Its program takes every unit.
static void linkAllUnits(TargetLinks &Links, Project &P) {
  auto &Targets = Links.Build.Targets;
  auto Program = find_if(reverse(Targets), [](const build::BuiltTarget &T) {
    return T.What == build::Product::Program;
  });
  Links.Units.clear();
  for (Unit &U : concat<Unit>(P.Units, P.PassedThrough, P.Unreached))
    Links.Units.push_back(&U);
  // This stands for the files that were left out, which may define any name.
  if (!P.Whole)
    Links.Units.push_back(nullptr);
  if (Program == Targets.rend())
    return Targets.clear();

  std::vector<build::BuiltTarget> Kept{*Program};
  auto IsOwn = [](const build::TargetInput &Input) {
    return Input.What <= build::TargetInput::Target;
  };
  auto &Inputs = Kept[0].Inputs;
  size_t At = find_if(Inputs, IsOwn) - Inputs.begin();
  erase_if(Inputs, IsOwn);
  for (auto [Index, U] : enumerate(Links.Units))
    Inputs.insert(
        Inputs.begin() + At + Index,
        {build::TargetInput::Unit, Index, {}, U ? U->Presence : Formula()});
  for (build::BuiltTarget &Copy : Targets)
    if (Copy.What == build::Product::Copy && !Copy.Inputs.empty() &&
        &Targets[Copy.Inputs[0].Index] == &*Program)
      Kept.emplace_back(Copy).Inputs[0].Index = 0;
  Targets = std::move(Kept);
}

static void findTargets(Run &R, TargetLinks &Links) {
  const ProjectBuild &Build = *R.P.Build;
  Links.Build.Targets = Build.translation().Targets;
  if (R.V.Kconfig)
    return linkAllUnits(Links, R.P);
  Links.Units.resize(Build.translation().Units.size());
  for (Unit &U : concat<Unit>(R.P.Units, R.P.PassedThrough))
    if (std::optional<size_t> Index = Build.indexOf(U))
      Links.Units[*Index] = &U;
}

static bool isPlanned(const Unit *U) {
  return U && U->Build.Lang == Language::C && !U->failed();
}

/// The members of \p Line that some configuration links.
static std::vector<const build::LinkMember *>
reachedMembers(const TargetLinks &Links, const build::LinkLine &Line,
               const build::BuiltTarget &Target, Solver &S) {
  StringSet<> Needed{"main"};
  StringMap<Formula> Defined;
  bool NeedsAll = Target.What != build::Product::Program &&
                  Target.What != build::Product::SharedLibrary;
  for (StringRef Option : Target.linkerOptions())
    if (Option.consume_front("--wrap="))
      Needed.insert(("__wrap_" + Option).str());
    else if (Option.consume_front("--undefined=") || isIdentifier(Option))
      Needed.insert(Option);

  std::vector<bool> Reached(Line.Members.size());
  for (bool Grew = true; std::exchange(Grew, false);)
    for (auto [Index, Member] : enumerate(Line.Members)) {
      const Unit *U = Links.Units[Member.Unit];
      auto IsNeeded = [&](const Symbol &Sym) {
        auto It = Defined.find(Sym.Name);
        return !Sym.Definitions.empty() && Needed.contains(Sym.Name) &&
               (It == Defined.end() ||
                S.satisfiable(Target.When && Member.When && !It->second));
      };
      if (Reached[Index] || !U ||
          (Member.What == build::LinkMember::InArchive && !NeedsAll &&
           isPlanned(U) && none_of(U->Result.Symbols, IsNeeded)))
        continue;
      Reached[Index] = Grew = true;
      NeedsAll |= !isPlanned(U) && Member.What == build::LinkMember::Object;
      for (const Symbol &Sym : U->Result.Symbols) {
        if (StringRef Name = Sym.Name; Sym.Referenced) {
          Name.consume_front("__real_");
          Needed.insert(Name);
        }
        for (const SymbolDefinition &D : Sym.Definitions) {
          Formula &When = Defined.try_emplace(Sym.Name, Formula::truth(false))
                              .first->second;
          When = When || (Member.When && D.When);
        }
      }
    }
  std::vector<const build::LinkMember *> Members;
  for (auto [Index, Member] : enumerate(Line.Members))
    if (Reached[Index])
      Members.push_back(&Member);
  return Members;
}

/// Marks each name of a library that an object of the program replaces wherever
/// the program is built. The real linker then chooses rightly, so the library
/// keeps the plain name, and serves programs that replace it differently.
static void markInterposed(MutableArrayRef<LinkUnit> Units,
                           ArrayRef<bool> IsObject, const Formula &Built,
                           Solver &S) {
  auto IsPlain = [](const Symbol &Sym) {
    return !Sym.Definitions.empty() && all_of(Sym.Definitions, [&](auto &D) {
      return D.LinkName == Sym.Name;
    });
  };
  StringMap<Formula> Replaced;
  for (auto [Unit, Own] : zip(Units, IsObject))
    for (const Symbol &Sym : Unit.Result->Symbols)
      if (Own && IsPlain(Sym) && !Sym.Definitions[0].Weak)
        Replaced.try_emplace(
            Sym.Name,
            Unit.Presence && (Sym.Definitions[0].When || Unit.Result->Broken));
  for (auto [Unit, Own] : zip(Units, IsObject))
    for (const Symbol &Sym : Unit.Result->Symbols)
      if (auto It = Replaced.find(Sym.Name);
          !Own && It != Replaced.end() && IsPlain(Sym) &&
          !S.satisfiable(Built && !It->second))
        Unit.Interposed.insert(Sym.Name);
}

namespace {
/// One target, as the Link stage takes a program.
struct TargetProgram {
  TargetProgram(Run &R, const TargetLinks &Links,
                const build::BuiltTarget &Target);

  /// What the link takes, other than shared libraries.
  std::vector<Unit *> Objects;
  SetVector<Unit *> Members;
  /// Parallel to the members.
  std::vector<LinkUnit> Described;
  Libraries Outside;
};
} // namespace

TargetProgram::TargetProgram(Run &R, const TargetLinks &Links,
                             const build::BuiltTarget &Target) {
  ProjectBuild &Build = *R.P.Build;
  Solver &S = R.Linked.solver();
  build::LinkLine Line = linkLineOf(Links.Build, Target);
  MapVector<Unit *, Formula> Present;
  for (const build::LinkMember *Member :
       reachedMembers(Links, Line, Target, S)) {
    Unit *U = Links.Units[Member->Unit];
    if (Member->What != build::LinkMember::InSharedLibrary &&
        !is_contained(Objects, U))
      Objects.push_back(U);
    if (!isPlanned(U)) {
      std::string Text = build::readFile(U->Build.File).value_or("");
      U->Build.Lang == Language::Assembly ? Outside.addAssembly(Text)
                                          : Outside.addSource(Text);
      continue;
    }
    Formula &When = Present.insert({U, Formula::truth(false)}).first->second;
    When = When || Member->When;
  }
  if (!Target.isLinked())
    return;
  for (const build::LinkLibrary &Library : Line.Libraries)
    for (StringRef File : Build.Outside.find(*Library.On, Library.Name).Files)
      consumeError(Outside.addBinary(File));
  addLinkerScripts(R.S.Opts, R.P, Outside);

  SmallVector<bool> IsObject;
  for (const auto &[U, When] : Present) {
    Described.push_back({&U->Result, When, isCollected(U->Cmd)});
    Members.insert(U);
    IsObject.push_back(is_contained(Objects, U));
  }
  markInterposed(Described, IsObject, Target.When, S);
}

/// Plans the names of one target, and gives the units that it concerns.
static SetVector<Unit *> planTarget(Run &R, const TargetLinks &Links,
                                    const build::BuiltTarget &Target,
                                    TargetLinks::Plan &Plan,
                                    UnitCaveats &Caveats) {
  auto [Objects, Members, Described, Outside] = TargetProgram(R, Links, Target);
  Plan.Objects = std::move(Objects);
  if (!Target.isLinked())
    return {};
  Linker Names(Described, /*Whole=*/true, Outside, R.Linked.solver());
  Plan.Names = Names.plan(Plan.Names);
  LinkFaults Faults;
  Names.findCaveats(Plan.Names, Faults);
  for (const auto &[Index, Note] : Faults.Caveats)
    Caveats.insert({Members[Index], Note.Where, Note.Message});
  // The rest is planned for all targets together.
  Plan.Names.ExactRecords.clear();
  Plan.Names.Rooms.clear();
  return Members;
}

/// Adds the plan of one of a unit's targets to the unit's. A library's calls
/// may then name a definition that only some programs have.
static void mergeNames(const LinkPlan &From, LinkPlan &Into,
                       std::set<std::string> &Weak) {
  for (const auto &[Name, Providers] : From.Dispatched) {
    auto [It, New] = Into.Dispatched.try_emplace(Name, Providers);
    if (New || Name == "main")
      continue;
    size_t Before = It->second.size();
    for (const LinkPlan::Provider &P : Providers)
      if (none_of(It->second,
                  [&](auto &Old) { return Old.LinkName == P.LinkName; }))
        It->second.push_back(P);
    if (It->second.size() != Before || Providers.size() != Before)
      Weak.insert(Name);
  }
}

/// Tells of each call that takes one program's definition in another program.
static void noteSharedCalls(Unit &U, const LinkPlan &Plan,
                            const std::set<std::string> &Disputed, Solver &S) {
  for (const Symbol &Sym : U.Result.Symbols) {
    auto It = Plan.Dispatched.find(Sym.Name);
    if (!Sym.Referenced || !Disputed.contains(Sym.Name) ||
        It == Plan.Dispatched.end())
      continue;
    Formula Earlier = Formula::truth(false), Twice = Earlier;
    for (const LinkPlan::Provider &P : It->second) {
      Twice = Twice || (Earlier && P.When);
      Earlier = Earlier || P.When;
    }
    if (S.satisfiable(Twice))
      U.Result.Caveats.push_back(
          {Sym.FirstUse,
           "'" + Sym.Name +
               "' has another definition in each target that "
               "links this file, and only one can be called when " +
               S.simplify(Twice).widened().str()});
  }
}

static Error planTargets(Run &R, TargetLinks &Links) {
  LinkPlan &Shared = R.Linked.Plan;
  Links.Plans.resize(Links.Build.Targets.size());
  const Libraries None;
  constexpr unsigned MaxRounds = 48;
  for (unsigned Round = 0; Round < MaxRounds; ++Round) {
    std::vector<Unit *> All;
    std::vector<LinkUnit> Described;
    for (Unit &U : R.P.Units)
      if (isPlanned(&U)) {
        All.push_back(&U);
        Described.push_back({&U.Result, U.Presence});
      }
    Linker Records(Described, /*Whole=*/false, None, R.Linked.solver());
    LinkPlan Common = Records.plan(
        {.ExactRecords = Shared.ExactRecords, .Rooms = Shared.Rooms});
    Shared.ExactRecords = std::move(Common.ExactRecords);
    Shared.Rooms = std::move(Common.Rooms);

    std::map<const Unit *, LinkPlan> Own;
    for (const Unit *U : All)
      Own[U] = {.ExactRecords = Shared.ExactRecords, .Rooms = Shared.Rooms};
    std::set<std::string> Disputed;
    UnitCaveats Caveats;
    for (auto [Target, Plan] : zip(Links.Build.Targets, Links.Plans)) {
      for (const Unit *U : planTarget(R, Links, Target, Plan, Caveats))
        mergeNames(Plan.Names, Own[U], Disputed);
      Shared.Weak.insert(Plan.Names.Weak.begin(), Plan.Names.Weak.end());
    }
    Shared.Weak.insert(Disputed.begin(), Disputed.end());
    std::vector<Unit *> Stale =
        replan(All, [&](const Unit &U) -> const LinkPlan & { return Own[&U]; });
    if (!Stale.empty()) {
      R.Work.lift("linking", Stale);
      continue;
    }
    for (Unit *U : All)
      noteSharedCalls(*U, Own[U], Disputed, R.Linked.solver());
    for (const auto &[U, Where, Message] : Caveats)
      U->Result.Caveats.push_back({Where, Message});
    for (const auto &[Index, Note] : Records.faults(Shared).Caveats)
      All[Index]->Result.Caveats.push_back(Note);
    return Error::success();
  }
  return createStringError(
      "the units still disagree on names or records after " + Twine(MaxRounds) +
      " rounds");
}

/// What the Link stage finds in one target. The build's compiler runs many
/// times for that, so it is cached.
static std::vector<Finding> reachedFaults(Run &R, const TargetLinks &Links,
                                          size_t Target) {
  TargetProgram Own(R, Links, Links.Build.Targets[Target]);
  UnitCache &Cache = R.S.Cache;
  std::string Key = "link", Stamp;
  for (auto [U, Described] : zip(Own.Members, Own.Described)) {
    Key += R.Work.key(*U) + Described.Presence.str();
    Stamp += Cache.Stamps.stamp(U->Cmd, U->Result);
  }
  for (const build::LinkError &Each : Links.Errors)
    if (Each.Target == Target)
      Key += Each.Name + '\0';
  for (const Unit &U : R.P.PassedThrough)
    Stamp += Cache.Stamps.contents(U.Build.File);
  StoredUnit Entry{digest(Key), digest(Stamp)};
  if (auto Kept = Cache.read(Entry.Key); Kept && Kept->Stamp == Entry.Stamp)
    if (auto Result = expectedToOptional(loadUnit(Kept->Result)))
      return Result->Findings;

  constexpr size_t LargeProgram = 100;
  if (Own.Members.size() > LargeProgram)
    say("note", "following the uses of names that may be missing");
  Solver &S = R.Linked.solver();
  Linker Names(Own.Described, /*Whole=*/true, Own.Outside, S);
  RealReferences Judge(R.S.Opts, R.P, Own.Members.getArrayRef(), R.V.Fam, S);
  UnitResult Result;
  Result.Findings = Names.faults(Names.plan({}), &Judge).Findings;
  Entry.Result = storeUnit(Result);
  if (Cache.enabled() && !interruption() &&
      none_of(Own.Members, [&](const Unit *U) {
        return U->Result.CutShort ||
               Cache.Stamps.changedMeanwhile(U->Result.Inputs);
      }))
    Cache.write(Entry);
  return Result.Findings;
}

/// Narrows the errors of a target that collects its sections to where a chain
/// of uses leads to them. Each of the others would cost a real build.
static void followUses(Run &R, TargetLinks &Links, size_t Target) {
  auto IsOpen = [&](const build::LinkError &Each) {
    return Each.Target == Target && Each.MayBeDiscarded;
  };
  if (none_of(Links.Errors, IsOpen) || !R.P.Whole || !R.P.Unreached.empty())
    return;
  Solver &S = R.Linked.solver();
  std::vector<Finding> Reached = reachedFaults(R, Links, Target);
  erase_if(Links.Errors, [&](build::LinkError &Each) {
    Finding &F = Each.Found;
    auto Same = find_if(Reached, [&](const Finding &Other) {
      return Other.Where == F.Where && Other.Message == F.Message;
    });
    if (!IsOpen(Each) || Same == Reached.end() || !Same->Exact)
      return false;
    if (Same->Level != Severity::Error)
      return true;
    F.Condition = S.simplify(F.Condition && Same->Condition);
    F.Exact = true;
    Each.MayBeDiscarded = false;
    return F.Condition.isFalse();
  });
}

static void checkTargets(Run &R, TargetLinks &Links) {
  ProjectBuild &Build = *R.P.Build;
  std::deque<Libraries> Texts;
  std::vector<build::UnitNames> Names;
  for (const Unit *U : Links.Units) {
    build::UnitNames &Own = Names.emplace_back();
    if (U && !U->failed() &&
        (!U->Result.Symbols.empty() || !U->Result.FeaturePrefix.empty() ||
         !U->Result.Broken.isFalse())) {
      Own.Result = &U->Result;
    } else if (U && U->Build.Lang != Language::C) {
      Texts.emplace_back().addSource(
          build::readFile(U->Build.File).value_or(""));
      Own.Mentions = &Texts.back();
    }
  }
  Links.Errors =
      build::checkLinks(Links.Build, Names, Build.Outside, R.Linked.solver());
  // These headers have the starting configuration's names in all.
  if (R.V.Kconfig)
    erase_if(Links.Errors, [&](const build::LinkError &Each) {
      return Build.isGenerated(Each.Found.Where.File);
    });
  for (size_t Target = 0; Target < Links.Build.Targets.size(); ++Target)
    followUses(R, Links, Target);
  append_range(Links.Errors, build::checkVersionScripts(
                                 Links.Build.Targets, Build.translation().Files,
                                 R.Linked.solver(), R.S.Limits));
  for (build::LinkError &Each : Links.Errors) {
    Each.Found.Confirmed = true;
    std::optional<Configuration> Witness =
        R.Linked.solver().solve(Each.Found.Condition);
    if (Witness && (R.S.Opts.Warnings || !Each.MayBeDiscarded))
      R.Linked.Faults.Findings.emplace_back(Each.Found).Witness = *Witness;
  }
}

Error linkTargets(Run &R) {
  TimeTraceScope Scope("Link targets");
  R.Targets = std::make_shared<TargetLinks>();
  TargetLinks &Links = *R.Targets;
  findTargets(R, Links);
  if (R.S.Opts.What == Task::Rewrite)
    if (Error E = planTargets(R, Links))
      return E;
  checkTargets(R, Links);
  for (const build::LinkError &Each : Links.Errors)
    if (Each.MayBeDiscarded && R.S.Opts.What == Task::Rewrite)
      R.P.Units.front().Result.Caveats.push_back(
          {Each.Found.Where,
           "'" + Each.Name + "' is not defined when " +
               Each.Found.Condition.widened().str() +
               "; if this code is used then, the variant does not link, and "
               "the program fails only once it gets here"});
  return Error::success();
}

} // namespace reconfigure
