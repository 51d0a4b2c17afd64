// Section 5, fields: a member with two types, and an optional one.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct gauge {
#ifdef FINE
  float level;
#else
  int level;
#endif
#ifdef PEAK
  int peak;
#endif
};
int main(void) {
  struct gauge g;
  g.level = 7;
#ifdef PEAK
  g.peak = 9;
  printf("%d ", g.peak);
#endif
  printf("%g\n", (double)(g.level / 2));
}

// CHECK: struct gauge {
// CHECK-NEXT: float level{{(_[0-9]+)?}};
// CHECK-NEXT: int level{{(_[0-9]+)?}};
// CHECK-NEXT: int peak;
