// An element that overrides an earlier one replaces all of it, and a filled local starts as zeros whatever its type.
// RUN: %compare %s | FileCheck %s
// @flags -ftrivial-auto-var-init=pattern
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#define ALT(x, y) x
#else
#define IF_A(...)
#define ALT(x, y) y
#endif
#ifdef B
#define IF_B(...) __VA_ARGS__
#else
#define IF_B(...)
#endif
struct row { int a, b, c; };
struct row rows[4] = {[0 ... 3] = {1, 2, 3}, [2] = {.a = 5, IF_A(.b = 6,) IF_B(.c = 7)}};
char names[3][12] = {[0 ... 2] = "unknown-one", [1] = "x" IF_A("a") IF_B("b")};
struct { struct row first; } nested = {.first = {1, 2}, .first = {.b = 5, IF_A(.a = 4)}};
union word { IF_A(char c;) long l; };
int main(void) {
  union { char c; struct row row; } wide = {.row = {IF_A(.a = 1,) .b = 2}};
  struct { struct {} lock; int a; } locked = {IF_A(.a = 1,)};
  union word zero = {0};
  printf("%d %d %s %d\n", rows[2].b, rows[2].c, names[1], nested.first.a);
  printf("%d %d %d %ld\n", wide.row.a, wide.row.c, locked.a, (long)ALT(zero.c, zero.l));
}

// CHECK: reconfigure_clear(&rows[
// CHECK: reconfigure_clear(&wide, sizeof wide);
