// An assertion that fails for some values of a feature, and for one layout.
// RUN: %compare %s --gcc | FileCheck %s
// @features SLOTS=1..6 STAMP
struct slot {
  int key;
#ifdef STAMP
  int stamp;
#endif
};
_Static_assert(SLOTS * sizeof(struct slot) <= 20, "fits a line");
int main(void) { return SLOTS; }

// CHECK: :10: error: static assertion failed{{.*}}fits a line [compile] when {{.*}}STAMP
