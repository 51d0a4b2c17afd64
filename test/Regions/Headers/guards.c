// A guarded header that is reached under a condition, and later by everyone, is declared once.
// RUN: %compare %s --gcc | FileCheck %s
// @features EARLY
int printf(const char *, ...);
#ifdef EARLY
#include "Inputs/guarded.h"
#include "Inputs/once.h"
static int early(struct point p) { return p.x + origin_uses++ + once(); }
#endif
#include "Inputs/guarded.h"
#include "Inputs/once.h"
int main(void) {
  struct point p = {1, 2};
#ifdef EARLY
  printf("%d\n", early(p));
#endif
  printf("%d %d %d\n", p.y, origin_uses, once());
}

// CHECK: struct point { int x, y; };
// CHECK: static int once(void) { return 4; }
// CHECK-NOT: struct point {
// CHECK-NOT: return 4;
