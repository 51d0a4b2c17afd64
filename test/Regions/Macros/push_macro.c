// A definition is saved and restored under conditions.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef METRIC
#define UNIT 100
#else
#define UNIT 12
#endif
#ifdef RESTORE
#pragma push_macro("UNIT")
#endif
#undef UNIT
#define UNIT 1
static int inner(void) { return UNIT; }
#ifdef RESTORE
#pragma pop_macro("UNIT")
#endif
int main(void) {
#if UNIT > 50
  printf("large ");
#endif
  printf("%d %d\n", inner(), UNIT);
}

// CHECK: if (cfg_METRIC && cfg_RESTORE) {
// CHECK-NEXT: printf("large ");
