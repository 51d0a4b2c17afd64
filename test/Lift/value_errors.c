// An error that depends on a constant's value has the condition of those values.
// RUN: %compare %s | FileCheck %s
// @features N=1..7
// @flags -std=gnu23
#include <stdio.h>
static int ratio = 12 / (N - 2);
int range[8] = {[2 ... N] = 3};
int main(void) {
#if N > 4
  constexpr unsigned char small = N * 40;
#endif
  __builtin_prefetch(&ratio, 0, N == 5 ? 4 : 0);
}

// CHECK: finding: value_errors.c:6: error: {{.*}} when N == 2
// CHECK: finding: value_errors.c:7: error: {{.*}} when N == 1
// CHECK: finding: value_errors.c:10: error: {{.*}} when N == 7
// CHECK: finding: value_errors.c:12: error: {{.*}} when N == 5
