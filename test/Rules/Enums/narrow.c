// An enum's size follows from its values under -fshort-enums, and a run-time enumerator has its own type.
// RUN: %compare %s | FileCheck %s
// @features A N=3..5
// @flags -std=gnu23 -fshort-enums
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
enum grows { TOP = N * 60, PAST };
enum byte : unsigned char { FIRST, IF_A(SECOND,) LAST };
enum { SCOPED = 1 };
int main(void) {
  IF_A((void)sizeof(enum { SCOPED = 3 });)
  printf("%zu %zu %d %d\n", sizeof(enum grows), sizeof LAST, LAST, SCOPED);
}

// CHECK: enum grows_2
