// Static, automatic and thread-local by configuration.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef THREADS
#define PER_THREAD _Thread_local
#define FIRST 10
#else
#define PER_THREAD
#define FIRST 20
#endif
static PER_THREAD int errors = FIRST;
static int count(void) {
#ifdef REMEMBER
  static
#endif
      int calls = 0;
  return ++calls + errors++;
}
int main(void) {
  count();
  printf("%d\n", count());
}

// CHECK: static _Thread_local int errors{{(_[0-9]+)?}} = 10;
// CHECK: static int errors{{(_[0-9]+)?}} = 20;
// CHECK: cfg_REMEMBER ? ++calls{{(_[0-9]+)?}} : ++calls{{(_[0-9]+)?}}
