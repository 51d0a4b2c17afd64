// A copy of a record that is laid out at run time changes what a pointer to a member sees, also under GCC's optimizer.
// RUN: %compare %s --gcc | FileCheck %s
// @features A B
// @options --max-layouts=1
// @flags -O2
#include <stdio.h>
struct inner {
  short x, y;
};
// CHECK: reconfigure_bytes
struct counters {
  long first;
#ifdef A
  long a;
#endif
  struct inner in;
#ifdef B
  long b;
#endif
  long last;
};
struct label {
#ifdef A
  char a;
#endif
  const int id;
#ifdef B
  char b;
#endif
};
__attribute__((noinline)) long overwrite(struct counters *to, struct counters *from, long *last, struct inner *in) {
  *last = 7;
  in->y = 3;
  struct counters copy = *from;
  *to = copy;
  return *last + in->y;
}
int main(void) {
  struct counters c = {.first = 1}, d = {.last = 40};
  long *volatile last = &c.last;
  printf("%ld\n", *last);
  printf("%ld\n", overwrite(&c, &d, &c.last, &c.in));
  struct label l = {0};
  const int *volatile id = &l.id;
  printf("%d %zu %zu\n", *id, sizeof c, sizeof l);
}
