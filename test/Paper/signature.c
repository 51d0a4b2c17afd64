// Section 5, signatures: a copy of the function for each parameter type, and each call picks one.
// RUN: %compare %s --gcc | FileCheck %s
static int tenths(
#ifdef WHOLE
    int
#else
    float
#endif
        n) {
  return n / 2 * 10;
}
int main(void) { return tenths(5); }

// CHECK: static int tenths_1(
// CHECK: static int tenths_2(
// CHECK: cfg_WHOLE ? tenths_{{[12]}}(5) : tenths_{{[12]}}(5)
