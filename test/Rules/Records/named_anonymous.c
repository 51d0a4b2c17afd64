// With -fms-extensions, a record with a name can be an anonymous member.
// RUN: %compare %s --gcc | FileCheck %s
// @flags -fms-extensions
#include <stdio.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
struct base { ALT(int, long) a; };
struct derived { struct base; int z; };
int main(void) {
  struct derived d = {.a = 1, .z = ALT(1, 2)};
  printf("%d %d\n", (int)d.a, d.z);
}

// CHECK: struct base_2
