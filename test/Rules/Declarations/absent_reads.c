// An absent local reads no memory and computes no length: the address may be a register, or not mapped.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#define STATUS (*(volatile unsigned *)0x40000000)
struct ops { int v; };
static const struct ops *const ops = 0;
extern int level __attribute__((weak));
static int length(void) { puts("length"); return 3; }
struct pair { int a, b; };
int main(int count, char **words) {
  int n = 0;
#ifdef A
  int assigned[n = 3];
  __typeof__(int[length()]) typed;
  struct pair jumps = ({ struct pair r = {count, 0}; if (count) goto done; r.b = 1; done: r; });
  printf("%zu %zu %d\n", sizeof assigned, sizeof typed, jumps.a);
  if (!ops)
    return n;
  unsigned status = STATUS;
  int through = ops->v, weak = level;
  printf("%u %d %d\n", status, through, weak);
#endif
  printf("%d\n", n);
}

// CHECK: assigned[!cfg_A ? 1 : (n = 3)]
// CHECK: status = cfg_A ?
