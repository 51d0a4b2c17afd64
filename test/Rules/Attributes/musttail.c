// A choice moves past a statement's attribute.
// RUN: %compare %s | FileCheck %s
#include <stdio.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
static int one(int x) { return x + 1; }
static int two(int x) { return x + 2; }
static int step(int x) { __attribute__((musttail)) return ALT(one, two)(x); }
int main(void) { printf("%d\n", step(1)); }

// CHECK: __attribute__((musttail)) return one(x);
// CHECK: __attribute__((musttail)) return two(x);
