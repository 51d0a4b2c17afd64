// A pragma inside an optional statement stays with its loop. An optional hint on its own is dropped.
// RUN: %compare %s | FileCheck %s
// @features UNROLL WIDE
int main(void) {
  int sum = 0;
#ifdef UNROLL
#pragma clang loop unroll_count(2)
#endif
  for (int i = 0; i < 4; i++)
    sum += i;
#ifdef WIDE
  _Pragma("GCC unroll 4") for (int i = 0; i < 8; i++) sum += i;
#endif
  return sum;
}

// CHECK: if (cfg_WIDE) {
// CHECK-NEXT: #pragma GCC unroll 4
// CHECK-NEXT: for (int i = 0; i < 8; i++)
