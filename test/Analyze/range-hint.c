// A Boolean that was only guessed may be meant as an integer.
// RUN: %status 1 %reconfigure --check %s 2>&1 | FileCheck %s
// RUN: %status 1 %reconfigure --check --feature=LEVEL %s 2>&1 | FileCheck %s --check-prefix=NAMED
// RUN: %reconfigure --check --feature=LEVEL=0..2 %s

// CHECK: :[[@LINE+2]]:1: warning: no valid {{.*}} region; if LEVEL is more than 0 or 1, give --feature=LEVEL=LO..HI
// NAMED: :[[@LINE+1]]:1: warning: no valid configuration compiles this region [dead-region]
#if LEVEL > 1
int verbose;
#endif
int quiet;
