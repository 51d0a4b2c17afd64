// The compiler folds a constant object into other constants, which it cannot do once the object is set at run time.
// RUN: %compare %s | FileCheck %s
// @flags -std=gnu23
#include <stdio.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
struct limits { int low, high; };
const double rate = ALT(1.5, 2.5);
const char *const name = ALT("a", "b");
const struct limits defaults = {ALT(1, 2), 3};
static double twice = rate * 2;
static const char *names[] = {name, "z"};
static struct limits current = defaults;
static const struct limits *pointer = &defaults;
int main(void) {
  const int n = ALT(2, 3);
  constexpr int k = ALT(4, 5);
  static int copy = n;
  switch (2) {
  case n: puts("hit");
  }
  printf("%g %s %d %d %d %d\n", twice, names[0], current.low, pointer->low, copy, k);
}

// CHECK: twice = rate * 2;
// CHECK: *pointer = &defaults;
// CHECK: constexpr int k = 4
