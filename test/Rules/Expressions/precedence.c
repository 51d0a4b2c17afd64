// A macro without parentheses regroups the expression around it.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef PADDED
#define WIDTH 3 + 1
#else
#define WIDTH 3
#endif
int main(void) {
  printf("%d\n", 2 * WIDTH * 5);
  printf("%d\n", 1 +
#ifdef SHIFT
                     1 <<
#endif
                     2 * 3);
}

// CHECK: cfg_PADDED ?
// CHECK-DAG: 2 * 3 * 5
// CHECK-DAG: 2 * 3 + 1 * 5
