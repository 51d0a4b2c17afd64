// Two definitions share their parameters only if those mean the same in both.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
ALT(int, long) row;
#ifdef A
int old(a, b) int b; int a; { return a - b; }
static int unnamed(int, int b) { return b; }
static int first(int row[2]) { return row[0]; }
#else
int old(x, y) int x; int y; { return x * 10 + y; }
static int unnamed(int a, int) { return a; }
static int first(int items[2]) { return items[1]; }
#endif
static int cell(int r, int c, int m[][ALT(c, r)]) { return m[1][0]; }
static ALT(int, long) named(void) { return puts(__builtin_FUNCTION()) < 0; }
int main(void) {
  int all[6] = {0, 1, 2, 3, 4, 5};
  printf("%d %d %d %d %d\n", old(5, 2), unnamed(1, 2), first(all), cell(2, 3, (void *)all), (int)named());
}

// CHECK: static int first(int row[2])
// CHECK: cell_2(
