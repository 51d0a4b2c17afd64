// Section 5, function bodies: alternatives inside an expression become ?:.
// RUN: %compare %s --gcc | FileCheck %s
static int next(int n) {
  return
#ifdef COUNT
      n++
#else
      0
#endif
      ;
}
int main(void) { return next(7); }

// CHECK: cfg_COUNT ?
// CHECK: n++
