// With neither option, `size` is no operand of `&&` or `||`, and keeps its value.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
  int size = 8, ready = 1, forced = 0;
  return size
#ifdef READY
         && ready
#endif
#ifdef FORCED
         || forced
#endif
      ;
}

// CHECK: : size
