// Too many layouts to copy: the record is merged, and the report says so.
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
  printf("%d %d\n", counters.total, sizeof counters >= sizeof(int));
}

// CHECK: caveat: past_the_limit.c:5: struct counters has a merged layout
// CHECK: uncovered: 0
