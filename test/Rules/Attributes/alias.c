// An alias names the copy of its target.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
ALT(int, long) next(ALT(int, long) x) { return x + 1; }
extern __typeof__(next) successor __attribute__((alias("next")));
static int real = ALT(1, 2);
extern int public __attribute__((alias("real")));
int main(void) {
  real += 10;
  printf("%ld %d\n", (long)successor(2), public);
}

// CHECK: alias("next_{{[12]}}")
// CHECK: alias("real_{{[12]}}")
