// A cleanup runs only where its variable and its attribute are present.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static void release(int *handle) { printf("release %d\n", *handle); }
int main(void) {
#ifdef LOCK
  __attribute__((cleanup(release))) int lock = 1;
#endif
  int file
#ifdef AUTOCLOSE
      __attribute__((cleanup(release)))
#endif
      = 2;
  printf("work %d\n", file);
}

// CHECK: if (cfg_LOCK) {
// CHECK-NEXT: __attribute__((cleanup(release))) int lock = 1;
