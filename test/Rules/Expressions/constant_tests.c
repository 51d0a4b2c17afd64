// Linux tells a constant by whether it makes a null pointer constant, and some built-in functions take only constants.
// RUN: %compare %s | FileCheck %s
// @features A N=1..3
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#define ALT(x, y) x
#else
#define IF_A(...)
#define ALT(x, y) y
#endif
#define IS_CONSTANT(x) (sizeof(int) == sizeof(*(8 ? ((void *)((long)(x) * 0l)) : (int *)8)))
#define MAX(a, b) __builtin_choose_expr(IS_CONSTANT(a), (a) > (b) ? (a) : (b), ({ int x = (a); x > (b) ? x : (b); }))
typedef int four __attribute__((vector_size(16)));
enum { FIRST, IF_A(SECOND,) LAST };
int main(void) {
  int v = 1;
  char text[MAX(ALT(4, 8), 5)] = "";
  four all = {1, 2, 3, 4};
  __builtin_prefetch(&v, ALT(0, 1));
  printf("%d %d %d\n", IS_CONSTANT(N), IS_CONSTANT(LAST), IS_CONSTANT(ALT(v, 3)));
  printf("%zu %d\n", sizeof text, __builtin_shufflevector(all, all, N, 1, 2, 3)[0]);
}

// CHECK: __builtin_prefetch(&v, 0)
