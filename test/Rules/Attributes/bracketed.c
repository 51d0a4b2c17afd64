// An attribute in double brackets counts as one in the GNU form does.
// RUN: %compare %s | FileCheck %s
// @flags -std=gnu23 -O1
#include <stdio.h>
#include <stdlib.h>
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
static char pad = 1;
IF_A([[gnu::aligned(4096)]]) static char buffer[3] = {1};
struct IF_A([[gnu::packed]]) packed { char c; int i; };
struct aligned { char c; IF_B([[gnu::aligned(16)]]) int i; };
#ifdef B
[[noreturn]] static void fail(void) { puts("fatal"); exit(0); }
#else
static void fail(void) { puts("ignored"); }
#endif
int main(void) {
  printf("%zu %zu %zu %d\n", __alignof__(buffer), sizeof(struct packed), sizeof(struct aligned), pad);
  fail();
  puts("after");
}

// CHECK: static char buffer_2[3]
// CHECK-NOT: noreturn
