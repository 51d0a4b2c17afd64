//===- Marks.cpp - What a run of the one program has used -----------------===//

#include "Test/Marks.h"
#include "llvm/ADT/StringExtras.h"

using namespace llvm;

namespace reconfigure::testing {

MarkTable::Node MarkTable::add() {
  Needs.emplace_back();
  return Needs.size() - 1;
}

MarkTable::Node MarkTable::feature(StringRef Name) {
  Node &Own = Features[Name.str()];
  return Own ? Own : Own = add();
}

MarkTable::Node MarkTable::entity(StringRef Key) {
  Node &Own = Entities[Key];
  return Own ? Own : Own = add();
}

MarkTable::Node MarkTable::region(const RegionInfo &Region) {
  auto [It, New] =
      Regions.try_emplace({Region.File, Region.FirstLine}, 0, Region);
  if (New)
    It->second.first = add();
  return It->second.first;
}

void MarkTable::expose(Node Object, bool Surely) {
  if (Surely)
    need(Started, Object);
  else
    Exposed.insert(Object);
}

void MarkTable::finish() {
  // An object and the code that fills it need each other.
  for (auto [User, All] : enumerate(Needs))
    for (Node Used : All)
      if (Exposed.contains(Used) && !is_contained(Needs[Used], User))
        Exposed.erase(Used);
  append_range(Needs[Started], Exposed);
}

StringRef MarkTable::declarations() {
  return "extern char *reconfigure_marks "
         "__attribute__((__visibility__(\"hidden\")));\n"
         "#define reconfigure_mark(n) __atomic_store_n(reconfigure_marks + n, "
         "1, __ATOMIC_RELAXED)\n"
         "#line 1\n";
}

std::string MarkTable::runtime() const {
  // The configuration is chosen at priority 2. System calls are made by number,
  // as a test may have replaced or wrapped the library's functions.
  return "#define SIZE " + utostr(size()) + "\n#define KEY \"" +
         Variable.str() + "=\"\n" + R"c(
#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#ifdef SYS_mmap2
#undef SYS_mmap
#define SYS_mmap SYS_mmap2
#endif
extern char **environ;
long syscall(long, ...);
static char unshared[SIZE];
char *reconfigure_marks = unshared;
__attribute__((__constructor__(3))) static void share(void) {
  int saved = errno;
  for (char **entry = environ; entry && *entry; entry++) {
    const char *text = *entry, *key = KEY;
    while (*key && *key == *text) key++, text++;
    long file = *key ? -1 : syscall(SYS_openat, AT_FDCWD, text, O_RDWR);
    if (file < 0) continue;
    long map = syscall(SYS_mmap, 0L, (long)SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0L);
    syscall(SYS_close, file);
    if (map != -1) *(reconfigure_marks = (char *)map) = 1;
  }
  errno = saved;
}
)c";
}

std::vector<std::string> MarkTable::featuresRead(StringRef Bytes) const {
  BitVector Used(size());
  std::vector<Node> Open;
  for (auto [Index, Byte] : enumerate(Bytes.take_front(size())))
    if (Byte)
      Open.push_back(Index);
  while (!Open.empty()) {
    Node Next = Open.back();
    Open.pop_back();
    if (!Used.test(Next))
      append_range(Open, Needs[Next]);
    Used.set(Next);
  }
  std::vector<std::string> Names;
  for (const auto &[Name, Own] : Features)
    if (Used.test(Own))
      Names.push_back(Name);
  return Names;
}

void MarkTable::addRegions(StringRef Bytes, BitVector &Entered) const {
  Entered.resize(size());
  for (Node Own : make_first_range(make_second_range(Regions)))
    if (Own < Bytes.size() && Bytes[Own])
      Entered.set(Own);
}

std::vector<RegionInfo>
MarkTable::regionsOutside(const BitVector &Entered) const {
  std::vector<RegionInfo> Left;
  for (auto It = Regions.begin(); It != Regions.end();) {
    const RegionInfo &Outer = It->second.second;
    auto End = Regions.lower_bound({Outer.File, Outer.LastLine});
    if (End == It)
      ++End;
    if (std::any_of(It, End, [&](const auto &Inner) {
          return Inner.second.first < Entered.size() &&
                 Entered.test(Inner.second.first);
        })) {
      ++It;
      continue;
    }
    Left.push_back(Outer);
    It = End;
  }
  return Left;
}

} // namespace reconfigure::testing
