// A macro that is compared with more than 1 is a level. If the user makes it a Boolean, its region is still not dead.
// RUN: %reconfigure --check --list-features %s | FileCheck %s
// RUN: %reconfigure --check --feature=LEVEL %s 2>&1 | FileCheck %s --check-prefix=NAMED
// RUN: %reconfigure --check --feature=LEVEL=0..2 %s
// RUN: not %reconfigure --check --feature=LEVEL=0..1 %s 2>&1 | FileCheck %s --check-prefix=RANGE

// CHECK: LEVEL integer 0..2
// NAMED: fixed: LEVEL: it is 0 or 1 here, but is compared with more; to check it, add --feature=LEVEL=0..2
// RANGE: :[[@LINE+1]]:1: warning: no valid configuration compiles this region [dead-region]
#if LEVEL > 1
int verbose;
#endif
int quiet;
