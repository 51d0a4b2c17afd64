// What only some configurations leave unused needs no -W flag.
//
// RUN: not %reconfigure --check %s 2>&1 | FileCheck %s --implicit-check-not=warning:
// RUN: not %reconfigure --check %s -- -Wall 2>&1 | FileCheck %s --check-prefixes=CHECK,ALL
// RUN: %reconfigure --check %s -- -Wno-unused 2>&1 | FileCheck %s --check-prefix=NONE
// NONE: 0 errors, 0 warnings{{$}}

// CHECK: unused.c:[[@LINE+2]]:12: warning: unused variable 'hits'
// CHECK: note: when !STATS;
static int hits;

// ALL: unused.c:[[@LINE+2]]:13: warning: unused function 'never'
// ALL: note: in every configuration{{$}}
static void never(void) {}

void hit(void) {
#ifdef STATS
  hits++;
#endif
}
