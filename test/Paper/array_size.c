// Section 5, array sizes: an array of each length, so that only the short one overflows.
// RUN: %compare %s --gcc | FileCheck %s
// @flags -fsanitize=address
int main(int count, char **words) {
  int slots[
#ifdef SHORT
      10
#else
      15
#endif
  ];
  slots[5] = 0;
  slots[11 + count] = 1;
  return slots[5];
}

// CHECK: int slots{{(_[0-9]+)?}}[
// CHECK: int slots_{{[0-9]}}[
// CHECK: cfg_SHORT ? {{.*}}[5] = 0
