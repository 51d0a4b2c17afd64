// With neither option, `size` is no operand of `&&` or `||`, and keeps its value. Without TRACE, no comma
// makes the array a pointer.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
  int ready = 1, forced = 0, rows[5];
  int size = sizeof(
#ifdef TRACE
      ready,
#endif
      rows);
  return size
#ifdef READY
         && ready
#endif
#ifdef FORCED
         || forced
#endif
      ;
}

// CHECK: cfg_READY ? size
