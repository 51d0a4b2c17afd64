// Which statement ends the chain depends on the configuration, and it can be one that is always there.
// RUN: %compare %s --gcc | FileCheck %s
// @features A B C D P
#include <stdio.h>
static int pick(int n) {
  int auth = 0;
#ifdef A
  if (n == 1) { auth = 1; }
  else
#endif
#ifdef B
  if (n == 2) { auth = 2; }
  else
#endif
#ifdef C
  if (n == 3) { auth = 3; }
#endif
#ifdef D
  if (n == 4) { auth = 4; }
#endif
  if (auth) {
#ifdef P
    auth += 10;
#else
    auth += 20;
#endif
  }
  else {
    auth = -1;
  }
  return auth;
}
int main(void) { for (int n = 0; n < 5; n++) printf("%d\n", pick(n)); return 0; }

// CHECK: if (cfg_A && (n == 1))
