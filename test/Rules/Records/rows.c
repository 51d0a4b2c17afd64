// A record's size leads from one member of its type to the next.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
struct options { long tabs; IF_A(long history;) };
struct window { char *name; struct options local, global; };
int main(void) {
  struct window w = {0};
  *(long *)((char *)&w.local.tabs + sizeof(struct options)) = 8;
  printf("%ld\n", w.global.tabs);
}

// CHECK: struct window_2
