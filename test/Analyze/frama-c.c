// REQUIRES: frama-c
// RUN: not %reconfigure --analyze=frama-c %s --report=%t.json 2>&1 | FileCheck %s --implicit-check-not=warning:
// RUN: not grep '"exact": false' %t.json
// RUN: not %reconfigure --analyze=frama-c --entry=other %s 2>&1 | FileCheck %s --check-prefix=OTHER
// RUN: not %reconfigure --analyze=frama-c --entry=none %s 2>&1 | FileCheck %s --check-prefix=NONE
// NONE: remark: frama-c failed{{.*}}: there is no function 'none'; name another with --entry

#include <assert.h>
#include <stdlib.h>

#ifdef BIG
#define SLOTS 8
#else
#define SLOTS 4
#endif
static int table[SLOTS];

int other(void) {
#ifdef CACHE
  // OTHER: frama-c.c:[[@LINE+2]]: warning: division by zero
  // OTHER: note: when CACHE;
  return 1 / table[0];
#endif
  return 0;
}

int main(void) {
  int ready = 0;
#ifdef CACHE
  for (int i = 0; i < 6; i++)
    // CHECK: frama-c.c:[[@LINE+2]]: warning: accessing out of bounds index: cannot prove i < 4
    // CHECK: note: when !BIG && CACHE;
    table[i] = i;
  ready = 1;
#endif
#ifdef STRICT
  // CHECK: frama-c.c:[[@LINE+2]]: warning: assertion can fail [eva.assertion]
  // CHECK: note: when !CACHE && STRICT;
  assert(ready);
#endif
  return ready + table[0];
}
