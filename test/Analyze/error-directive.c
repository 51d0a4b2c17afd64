// A deliberate #error is listed apart. It is no bug, and nothing is analyzed in
// the configurations that it excludes.
//
// RUN: %reconfigure --analyze %s 2>&1 | FileCheck %s

#if defined(SMALL) && defined(FAST)
// CHECK: error-directive.c:[[@LINE+1]]:2: note: #error excludes SMALL && FAST: {{.*}}choose one
#error "choose one"
static int unused_only_here;
#endif

int divide(int n) {
  int by = 2;
#ifdef SMALL
  by--;
#endif
#ifdef FAST
  by--;
#endif
  return n / by;
}

// CHECK: 0 errors, 0 warnings (1 #error exclusion)
