// What statements cannot fill in has a copy for each variant.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
#ifdef B
#define IF_B(...) __VA_ARGS__
#else
#define IF_B(...)
#endif
#ifdef C
#define IF_C(...) __VA_ARGS__
#else
#define IF_C(...)
#endif
struct flags { const unsigned a : 3, b : 5; const int c; };
struct flags flags[] = {{.a = 1, IF_A(.b = 2,) IF_B(.c = 3)}, IF_C({4, 5, 6})};
struct list { int n; int items[]; };
static struct list list = {1 IF_A(+1) IF_B(+2) IF_C(+4), {1, 2, 3, 4, 5, 6, 7, 8}};
int main(void) { printf("%d %d %d\n", flags[0].b, flags[0].c, list.items[list.n - 1]); }

// CHECK: flags_8[]
// CHECK: list_8 =
