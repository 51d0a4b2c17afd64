// A jump enters an optional statement from outside.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int tries = 0;
#ifdef RETRY
  printf("first\n");
again:
  printf("try %d\n", tries);
#endif
  tries++;
#ifdef RETRY
  if (tries < 3)
    goto again;
#endif
  return tries;
}

// CHECK: if (cfg_RETRY) {
// CHECK: again:
// CHECK: tries++;
// CHECK: goto again;
