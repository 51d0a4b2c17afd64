//===- Plan.cpp - Deciding what the units must do alike -------------------===//

#include "reconfigure/Link/Linker.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure {

Formula Linker::Name::defined() const {
  std::vector<Formula> Cases;
  for (const Definition &D : Definitions)
    Cases.push_back(D.Own.When);
  return Formula::make(Formula::Or, std::move(Cases));
}

Formula Linker::Name::used() const {
  std::vector<Formula> Cases;
  for (const Use &U : Uses)
    Cases.push_back(U.When);
  return Formula::make(Formula::Or, std::move(Cases));
}

Linker::Linker(std::vector<LinkUnit> Given, bool Whole,
               const Libraries &Outside, Solver &S)
    : Units(std::move(Given)), Whole(Whole), Outside(Outside), S(S) {
  StringSet<> PerThread;
  for (const LinkUnit &Unit : Units)
    for (const Symbol &Sym : Unit.Result->Symbols)
      if (!Sym.PerThread.isFalse())
        PerThread.insert(Sym.Name);
  std::vector<Formula> Lost;
  for (auto [Index, Unit] : enumerate(Units)) {
    assert(Unit.Result && "each unit has a result");
    Lost.push_back(Unit.Presence &&
                   (Unit.Result->Broken || Unit.Result->Uncovered));
    for (const Symbol &Sym : Unit.Result->Symbols) {
      Name &N = Names[Sym.Name];
      N.Referenced |= Sym.Referenced;
      N.System |= Sym.System;
      N.Function |= Sym.Function;
      N.Labelled |= Sym.Labelled;
      if (PerThread.contains(Sym.Name)) {
        Formula Has = Sym.Used;
        for (const SymbolDefinition &D : Sym.Definitions)
          Has = Has || D.When;
        N.Storages.push_back({Unit.Presence && Has, Sym.PerThread,
                              Sym.Definitions.empty()
                                  ? Sym.FirstUse
                                  : Sym.Definitions[0].Where});
      }
      N.UsedWeakly = N.UsedWeakly || (Unit.Presence && Sym.Weak);
      if (Formula When = Unit.Presence && Sym.Used && !Sym.Weak;
          !When.isFalse())
        N.Uses.push_back({When, Sym.FirstUse, Index});
      if (Unit.Interposed.contains(Sym.Name))
        continue;
      for (SymbolDefinition D : Sym.Definitions) {
        D.When = Unit.Presence && D.When;
        auto At = D.Weak ? N.Definitions.end()
                         : find_if(N.Definitions,
                                   [](auto &Old) { return Old.Own.Weak; });
        N.Definitions.insert(At, {std::move(D), Index});
      }
    }
  }
  Excluded = Formula::make(Formula::Or, std::move(Lost));
  if (auto Main = Names.find("main"); Main != Names.end())
    Several = any_of(clashes(Main->second), [&](const Clash &C) {
      return !matters(!(C.First->Own.When && C.Second->Own.When));
    });
}

bool Linker::possible(const Formula &F) {
  return F.isTrue() || (!F.isFalse() && S.satisfiable(F));
}

bool Linker::matters(const Formula &F) {
  return possible(F) && (Excluded.isFalse() || possible(F && !Excluded));
}

std::vector<Linker::Clash> Linker::clashes(const Name &N) {
  assert(std::is_partitioned(N.Definitions.begin(), N.Definitions.end(),
                             [](const Definition &D) { return !D.Own.Weak; }) &&
         "strong definitions come first");
  std::vector<Clash> Found;
  for (auto [I, Second] : enumerate(N.Definitions))
    for (const Definition &First : ArrayRef(N.Definitions).take_front(I))
      if (!Second.Own.Weak && First.Unit != Second.Unit &&
          matters(First.Own.When && Second.Own.When)) {
        Found.push_back({&First, &Second});
        // Each of a thousand test programs would clash with all the others.
        if (First.Own.When.isTrue())
          break;
      }
  return Found;
}

/// When one unit has the name as thread-local, and another does not.
Formula Linker::mixesStorage(const Name &N) {
  Formula With = Formula::truth(false), Without = With;
  for (const Name::Storage &Each : N.Storages) {
    With = With || (Each.When && Each.PerThread);
    Without = Without || (Each.When && !Each.PerThread);
  }
  return With && Without;
}

/// Whether the output needs this name for a feature's value.
bool Linker::isFeatureObject(StringRef Spelling) const {
  return Spelling.consume_front("cfg_") &&
         (S.model().Features.contains(Spelling.str()) ||
          any_of(Units, [&](const LinkUnit &Unit) {
            return any_of(Unit.Result->Features,
                          [&](const Feature &F) { return F.Name == Spelling; });
          }));
}

bool Linker::needsDispatch(StringRef Spelling, const Name &N) {
  ArrayRef<Definition> All = N.Definitions;
  if (All.empty() || (Several && !clashes(N).empty()))
    return false;
  if (any_of(All, [&](auto &D) { return D.Own.LinkName != Spelling; }) ||
      isFeatureObject(Spelling) || matters(mixesStorage(N)))
    return true;
  // An ordinary linker takes the first unit's definition, in all
  // configurations.
  Formula Taken = Formula::truth(false);
  bool Rivals = false;
  for (const Definition &D : All) {
    if (D.Unit == All.front().Unit)
      Taken = Taken || D.Own.When;
    else if (!D.Own.Weak)
      return true;
    else
      Rivals = true;
  }
  if ((Rivals && matters(N.defined() && !Taken)) ||
      matters(N.UsedWeakly && !Taken))
    return true;
  if (Outside.defines(Spelling) || (N.Function && Outside.defaultOf(Spelling)))
    return matters(!Taken);
  return N.System && matters(N.used() && !Taken);
}

bool Linker::needsWeak(StringRef Spelling, const Name &N) {
  if (!N.Definitions.empty() || !N.Referenced || Outside.defines(Spelling))
    return false;
  // A weak reference pulls nothing out of an archive, so a name that surely
  // comes from a library stays strong.
  return !possible(N.used()) || (!N.System && matters(!N.used()));
}

std::vector<LinkPlan::Provider> Linker::providers(const Name &N) {
  std::vector<LinkPlan::Provider> Result;
  Formula Earlier = Formula::truth(false);
  bool Rivals = false;
  for (const Definition &D : N.Definitions) {
    // No linker takes a reference of the wrong kind, even in code that never
    // runs.
    Formula When = D.Own.When && !mixesStorage(N);
    // The copies that one unit has exclude each other.
    Rivals |= D.Unit != N.Definitions.front().Unit;
    if (Rivals && possible(When && Earlier))
      When = When && !Earlier;
    // Even a definition that never wins is listed, for its unit to rename it.
    Result.push_back({Rivals ? S.simplify(When) : When, D.Own.LinkName});
    Earlier = Earlier || D.Own.When;
  }
  return Result;
}

LinkPlan Linker::plan(const LinkPlan &Earlier) {
  LinkPlan Plan = Earlier;
  Plan.Dispatched.clear();
  for (const auto &[Spelling, N] : Names) {
    if (Earlier.Dispatched.count(Spelling) || needsDispatch(Spelling, N)) {
      Plan.Dispatched[Spelling] = providers(N);
      if (!Outside.defines(Spelling) && Spelling != "main" &&
          !isFeatureObject(Spelling) &&
          possible(!N.defined() || mixesStorage(N)))
        Plan.Weak.insert(Spelling);
    } else if (needsWeak(Spelling, N)) {
      Plan.Weak.insert(Spelling);
    }
  }

  planRecords(Plan);
  return Plan;
}

LinkPlan slicePlan(const LinkPlan &Plan, const UnitResult &Unit,
                   const LinkPlan &Earlier) {
  LinkPlan Slice = Earlier;
  for (const Symbol &Sym : Unit.Symbols) {
    // The unit that chooses the configuration dispatches `main`.
    if (Sym.Definitions.empty() && (!Sym.Referenced || Sym.Name == "main"))
      continue;
    // A unit that has all the definitions, renamed, chooses among them already.
    auto IsOwn = [&](const LinkPlan::Provider &P) {
      return P.LinkName != Sym.Name && any_of(Sym.Definitions, [&](auto &D) {
               return D.LinkName == P.LinkName;
             });
    };
    if (auto It = Plan.Dispatched.find(Sym.Name);
        It != Plan.Dispatched.end() &&
        (Earlier.Dispatched.count(Sym.Name) || !all_of(It->second, IsOwn)))
      Slice.Dispatched[Sym.Name] = It->second;
  }
  for (const SharedRecord &R : Unit.Records) {
    auto Planned = Plan.Rooms.find(R.Key);
    if (Planned != Plan.Rooms.end() &&
        !(R.Planned && R.Rooms == Planned->second))
      Slice.Rooms[R.Key] = Planned->second;
    if (Planned == Plan.Rooms.end() && !R.Exact && !R.Seen &&
        Plan.ExactRecords.count(R.Key))
      Slice.ExactRecords.insert(R.Key);
  }
  return Slice;
}

std::string weakPragmas(const LinkPlan &Plan, const UnitResult &Unit) {
  std::string Text;
  for (const Symbol &Sym : Unit.Symbols)
    if (Plan.Weak.count(Sym.Name))
      for (const std::string &Import : Sym.Imports)
        Text += "#pragma weak " + Import + "\n";
  return Text;
}

std::string dumpPlan(const LinkPlan &Plan) {
  std::string Text;
  for (const auto &[Name, Providers] : Plan.Dispatched)
    for (const LinkPlan::Provider &P : Providers)
      Text += Name + " is " + P.LinkName + " when " + P.When.str() + "\n";
  for (const std::string &Name : Plan.Weak)
    Text += Name + " is weak\n";
  for (const std::string &Key : Plan.ExactRecords)
    Text += Key + " is exact\n";
  for (const auto &[Key, Members] : Plan.Rooms) {
    Text += Key + " has";
    for (const MemberStorage &R : Members)
      Text += " " + R.Name + (R.OtherNames.empty() ? "" : "=") +
              join(R.OtherNames, "=") + ":" + std::to_string(R.Size) + "/" +
              std::to_string(R.Alignment);
    Text += "\n";
  }
  return Text;
}

} // namespace reconfigure
