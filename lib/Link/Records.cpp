//===- Records.cpp - Giving a record one layout in all units --------------===//
//
// In a program that runs, units only have to pass a record alike. If one lays
// it out at run time, all do, with the same storage. For an analyzer:
//
//   one unit observes the layout        all have exact copies
//   units merge one definition apart    each member gets common storage
//   units have their own definitions    all have exact copies
//
//===----------------------------------------------------------------------===//

#include "reconfigure/Link/Linker.h"
#include "llvm/ADT/IntEqClasses.h"
#include "llvm/Support/Path.h"

using namespace llvm;

namespace reconfigure {

bool Linker::sameLayout(const SharedRecord &A, const SharedRecord &B) {
  if (A.Planned || B.Planned)
    return A.Planned && B.Planned && A.Rooms == B.Rooms;
  return A.Exact == B.Exact && A.Layout == B.Layout &&
         (&A == &B || none_of(zip(A.Choices, B.Choices), [&](const auto &Both) {
           return matters(std::get<0>(Both).first && std::get<1>(Both).second);
         }));
}

/// Whether \p New is \p Old by another name: it is on the same line, and no
/// unit has both at once.
static bool isRenamed(const MemberStorage &Old, const MemberStorage &New,
                      ArrayRef<const SharedRecord *> Records) {
  return New.Line && Old.Line == New.Line &&
         none_of(Records, [&](const SharedRecord *R) {
           auto Own = find_if(
               R->Rooms, [&](auto &Each) { return Each.Name == New.Name; });
           return Own != R->Rooms.end() &&
                  any_of(R->Rooms, [&](const MemberStorage &Each) {
                    return Old.holds(Each.Name) && !Own->holds(Each.Name);
                  });
         });
}

/// Makes \p All hold the members of \p Records too. A new member follows the
/// one that it follows there.
static void addStorage(std::vector<MemberStorage> &All,
                       ArrayRef<const SharedRecord *> Records) {
  // A planned record no longer tells which members it has.
  bool MayRename = All.empty();
  for (const SharedRecord *R : Records) {
    auto Next = All.begin();
    for (const MemberStorage &Each : R->Rooms) {
      auto Same = find_if(All, [&](auto &Old) { return Old.holds(Each.Name); });
      if (Same == All.end() && MayRename)
        Same = find_if(
            All, [&](auto &Old) { return isRenamed(Old, Each, Records); });
      if (Same == All.end())
        Same = All.insert(Next, {.Name = Each.Name, .Line = Each.Line});
      if (!Same->holds(Each.Name))
        Same->OtherNames.push_back(Each.Name);
      Same->Size = std::max(Same->Size, Each.Size);
      Same->Alignment = std::max(Same->Alignment, Each.Alignment);
      Next = std::next(Same);
    }
  }
}

static StringRef definingFile(const SharedRecord &R) {
  return StringRef(R.Key).split(':').first;
}

/// The access paths on which records from different files meet, with two of
/// those.
Linker::Crossings Linker::crossings() const {
  std::unordered_map<uint64_t, const SharedRecord *> First;
  Crossings Found;
  for (const LinkUnit &Unit : Units)
    for (const SharedRecord &R : Unit.Result->Records)
      for (uint64_t Path : R.Routes)
        if (const SharedRecord *Other = First.emplace(Path, &R).first->second;
            definingFile(*Other) != definingFile(R))
          Found.try_emplace(Path, Other, &R);
  return Found;
}

static void planPassedRecords(ArrayRef<const SharedRecord *> All,
                              LinkPlan &Plan) {
  IntEqClasses Same(All.size());
  std::unordered_map<uint64_t, unsigned> First;
  for (auto [Index, R] : enumerate(All))
    for (uint64_t Path : R->Routes)
      Same.join(Index, First.emplace(Path, Index).first->second);
  Same.compress();
  std::vector<std::vector<const SharedRecord *>> Groups(Same.getNumClasses());
  for (auto [Index, R] : enumerate(All))
    Groups[Same[Index]].push_back(R);
  for (ArrayRef<const SharedRecord *> Group : Groups) {
    if (all_of(Group, [&](const SharedRecord *R) {
          return R->Exact == Group[0]->Exact &&
                 (R->Exact || R->Rooms == Group[0]->Rooms);
        }))
      continue;
    MemberStorage Most;
    for (const SharedRecord *R : Group) {
      Most.Alignment = std::max(Most.Alignment, R->Rooms[0].Alignment);
      Most.Size =
          alignTo(std::max(Most.Size, R->Rooms[0].Size), Most.Alignment);
    }
    for (const SharedRecord *R : Group)
      Plan.Rooms[R->Key] = {Most};
  }
}

void Linker::planRecords(LinkPlan &Plan) {
  std::vector<const SharedRecord *> Passed;
  for (const LinkUnit &Unit : Units)
    for (const SharedRecord &R : Unit.Result->Records)
      if (R.isPassed())
        Passed.push_back(&R);
  if (!Passed.empty())
    return planPassedRecords(Passed, Plan);
  Crossings Crossed = crossings();
  std::map<StringRef, std::vector<const SharedRecord *>> ByKey;
  for (const LinkUnit &Unit : Units)
    for (const SharedRecord &R : Unit.Result->Records)
      ByKey[R.Key].push_back(&R);
  bool Pending = false;
  for (const auto &[Key, All] : ByKey) {
    bool Needed = any_of(All, [&](const SharedRecord *R) {
      return R->Seen || any_of(R->Routes, [&](uint64_t Path) {
               return Crossed.count(Path);
             });
    });
    if (Needed)
      Plan.ExactRecords.insert(Key.str());
    Pending |= Needed && !Plan.Rooms.count(Key.str()) &&
               none_of(All, [](auto *R) { return R->TooMany; }) &&
               any_of(All, [](auto *R) { return !R->Exact && !R->Seen; });
  }
  // Exact copies change the records around them, so those may yet agree.
  for (const auto &[Key, All] : ByKey)
    if (Plan.Rooms.count(Key.str()) ||
        (!Pending && !all_of(All, [&, First = All[0]](auto *R) {
          return sameLayout(*R, *First);
        })))
      addStorage(Plan.Rooms[Key.str()], All);
}

void Linker::findDisagreements(LinkFaults &Faults) {
  Crossings Crossed = crossings();
  std::map<StringRef, std::pair<const SharedRecord *, const UnitResult *>>
      First;
  for (auto [Index, Unit] : enumerate(Units))
    for (const SharedRecord &R : Unit.Result->Records) {
      if (R.isPassed())
        continue;
      auto [Other, Owner] =
          First.try_emplace(R.Key, &R, Unit.Result).first->second;
      StringRef File = sameLayout(R, *Other) ? "" : StringRef(Owner->File);
      for (uint64_t Path : R.Routes)
        if (auto It = Crossed.find(Path); It != Crossed.end() && !R.Exact) {
          auto [A, B] = It->second;
          File = (A->Key == R.Key ? B : A)->Where.File;
        }
      if (!File.empty())
        Faults.Caveats.push_back(
            {Index,
             {R.Where, "this record may be laid out differently in " +
                           sys::path::filename(File).str() +
                           ", so the two units cannot share it"}});
    }
}

} // namespace reconfigure
