// Wherever C needs a constant, the choice moves out of it.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIDE
int printf(const char *, ...);
#ifdef WIDE
#define BITS 16
#else
#define BITS 4
#endif
_Static_assert(BITS % 4 == 0, "whole digits");
int main(void) {
  _Alignas(BITS) char aligned = 0;
  struct { unsigned value : BITS; } field = {0};
  int sparse[] = {[BITS] = 1};
  field.value--;
  printf("%d %zu %zu\n", field.value, sizeof sparse, __alignof__(aligned));
  printf("%d %d\n", __builtin_constant_p(BITS), __builtin_choose_expr(BITS > 8, 1, 2));
}

// CHECK-DAG: _Alignas(16) char aligned
// CHECK-DAG: _Alignas(4) char aligned
// CHECK: unsigned value{{(_[0-9]+)?}} : 16;
// CHECK: unsigned value{{(_[0-9]+)?}} : 4;
