// Too many layouts to copy: the record is laid out at run time.
// RUN: %compare %s --gcc | FileCheck %s
// @max-kb 16
int printf(const char *, ...);
struct __attribute__((packed)) counters {
  int total;
#ifdef A
  int a;
#endif
#ifdef B
  int b;
#endif
#ifdef C
  int c;
#endif
#ifdef D
  int d;
#endif
#ifdef E
  int e;
#endif
#ifdef F
  int f;
#endif
};
int main(void) {
  struct counters counters = {3};
  printf("%d %d\n", counters.total, (int)sizeof counters);
}

// CHECK-NOT: caveat:
// CHECK: uncovered: 0
// CHECK: unsigned char reconfigure_bytes[28]
// CHECK: ((struct counters_total_1 *)((char *)&counters + 0))->total
// CHECK: counters_layout_1[0]
