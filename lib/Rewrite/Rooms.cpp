//===- Rooms.cpp - Records that the linker has laid out -------------------===//
//
// A member's variants share a room, which is as large in every unit, and is
// there even in one that lacks the member:
//
//     union { char room[8]; int *next; long *next_1; };
//
//===----------------------------------------------------------------------===//

#include "Layout.h"

namespace reconfigure {

Room Rules::Layout::roomOf(const Entry &Member) const {
  std::map<std::string, Cond> Present;
  for (const Entry &Each : Entries)
    if (Each.Line == Member.Line)
      Present[Each.Room];
  for (const Entry &Each : Entries)
    if (Present.size() > 1 && Present.count(Each.Room))
      Present[Each.Room] |= Each.When;
  Room Result{.Name = Member.Room, .Line = Member.Line};
  for (const auto &[Name, When] : Present)
    if (Name != Member.Room && !When.meets(Present[Member.Room]))
      Result.OtherNames.push_back(Name);
  return Result;
}

/// Writes the member that was added last.
void Rules::writeMember(Line &L, llvm::function_ref<void()> Body) {
  size_t Start = Out.size(), Index = InRecord->Entries.size() - 1;
  Body();
  if (!Planned.count(InRecord->Of) || failed())
    return;
  endLine(L);
  InRecord->Entries[Index].Text = take(Start);
}

void Rules::writeRooms(Layout &Own, TagCopy &Part) {
  std::vector<Room> Rooms = *Planned[Own.Of];
  for (const Layout::Entry &Each : Own.Entries)
    if (llvm::none_of(Rooms, [&](const Room &R) { return R.holds(Each.Room); }))
      Rooms.push_back({Each.Room});
  std::vector<std::pair<std::string, Room>> Members;
  for (const Room &Each : Rooms) {
    auto Variants =
        llvm::make_filter_range(Own.Entries, [&](const Layout::Entry &E) {
          return Each.holds(E.Room);
        });
    if (!Variants.empty() &&
        llvm::StringRef(Variants.begin()->Key).contains("[]:")) {
      append(Variants.begin()->Text);
      Members.emplace_back(Variants.begin()->Name, Room{Each.Name});
      continue;
    }
    std::string Name = fresh("reconfigure_room").str();
    text("__extension__ union { char " + Name + "[" + llvm::Twine(Each.Size) +
         "] __attribute__((__aligned__(" + llvm::Twine(Each.Alignment) +
         "))); ");
    for (const Layout::Entry &Variant : Variants)
      append(Variant.Text);
    text("}; ");
    Members.emplace_back("." + Name, Room{Each.Name});
  }
  change(Part.Members, Members);
}

/// Whether a member with another name may be in its room.
bool Rules::sharesRoom(const Tag *Of, Word Member) const {
  const std::vector<Room> *Rooms = Planned.lookup(Of);
  return Rooms && llvm::any_of(*Rooms, [&](const Room &Each) {
           return !Each.OtherNames.empty() && Each.holds(Words[Member]);
         });
}

} // namespace reconfigure
