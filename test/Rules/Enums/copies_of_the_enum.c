// The enum is signed only with NEGATIVE, so it has two copies. One function computes LAST for both.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
enum level { FIRST,
#ifdef GAP
             FIFTH = 5,
#endif
#ifdef NEGATIVE
             BELOW = -2, NEXT,
#endif
             LAST };
int main(void) {
  enum level last = LAST;
  printf("%d %d\n", LAST, last - 100 < 0);
}

// CHECK: enum level_1 {
// CHECK: enum level_2 {
// CHECK: enum level_1 last = LAST_1(); enum level_2 last_1 = LAST_1();
