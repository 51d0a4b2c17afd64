// A poisoned name is an error where it is poisoned and then read.
// RUN: %status 1 %reconfigure --check --cross-check %s 2>&1 | FileCheck %s

int old;
#define EARLIER old
#ifdef STRICT
#pragma GCC poison old
#endif

int f(void) { return EARLIER; }

#ifdef A
// CHECK: :[[@LINE+2]]:22: error: attempt to use a poisoned identifier
// CHECK: note: when STRICT && A;
int g(void) { return old; }
#endif

#ifdef B
// CHECK: :[[@LINE+2]]:15: error: attempt to use a poisoned identifier
// CHECK: note: when STRICT && B;
#define LATER old
#endif
// CHECK: 2 errors, 0 warnings
