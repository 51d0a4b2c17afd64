//===- DialectInherit.cpp - A program that starts itself again ------------===//
//
//     execve(self, argv, (char *[]){0});
//
// The new process has no RECONFIGURE, and would be another configuration. So a
// program that can start others also leaves its choice where `exec` keeps it:
// in the soft limit on file locks, which Linux has ignored since 2.4.25. That
// takes no file descriptor, which the program could see or close.
//
//     bits 62..47   a mark of the list of features
//     bits 46..0    their values as one number; all ones if that is too large
//
//===----------------------------------------------------------------------===//

#include "Runtime/DialectParts.h"
#include "llvm/Support/xxhash.h"

using namespace llvm;

namespace reconfigure {

bool startsPrograms(StringRef Name) {
  return is_contained({"execl", "execle", "execlp", "execv", "execve",
                       "execveat", "execvp", "execvpe", "fexecve",
                       "posix_spawn", "posix_spawnp", "system", "popen",
                       "syscall"},
                      Name);
}

void dialect::writeInheritance(const Objects &Names, raw_ostream &OS) {
  std::string List;
  for (const auto &[Name, O] : Names.all())
    List += Name + "=" + literal(O.Values.Low) + ".." + literal(O.Values.High) +
            ",";
  OS << "enum { reconfigure_mark = " << (0x8000 | (xxh3_64bits(List) & 0x7ffe))
     << " };\n"
     << R"c(#if defined __linux__ && defined __LP64__
int reconfigure_get_limit(int, unsigned long *) __asm__("getrlimit");
int reconfigure_set_limit(int, const unsigned long *) __asm__("setrlimit");
/* Notes the choice for a restart without RECONFIGURE, or takes such a note. Returns whether there is a choice. */
static int reconfigure_inherit(int chosen) {
  const unsigned long full = (1UL << 47) - 1;
  const struct reconfigure_feature *f = reconfigure_features;
  unsigned long limit[2], n = 0, span;
  reconfigure_long value;
  if (reconfigure_get_limit(10, limit)) return chosen;
  if (!chosen) {
    if (limit[0] >> 47 != reconfigure_mark) return 0;
    if ((n = limit[0] & full) == full)
      reconfigure_refuse("it is not set, but was when this program was first started; ", "pass it on");
    while (f->object) f++;
    while (f-- != reconfigure_features) {
      span = (unsigned long)f->high - (unsigned long)f->low + 1;
      value = f->low + (reconfigure_long)(span ? n % span : n), n = span ? n / span : 0;
      if (f->low != (int)f->low || f->high != (int)f->high) *(reconfigure_long *)f->object = value;
      else *(int *)f->object = (int)value;
    }
    return 1;
  }
  for (; f->object && n < full; f++) {
    span = (unsigned long)f->high - (unsigned long)f->low + 1;
    value = f->low != (int)f->low || f->high != (int)f->high ? *(reconfigure_long *)f->object : *(int *)f->object;
    if ((n && !span) || __builtin_mul_overflow(n, span, &n) ||
        __builtin_add_overflow(n, (unsigned long)value - (unsigned long)f->low, &n))
      n = full;
  }
  limit[0] = (unsigned long)reconfigure_mark << 47 | (n < full ? n : full);
  reconfigure_set_limit(10, limit);
  return 1;
}
#else
#define reconfigure_inherit(chosen) (chosen)
#endif
)c";
}

} // namespace reconfigure
