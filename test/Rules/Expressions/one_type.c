// Alternatives of one type become ?:, and only the chosen one is evaluated.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int read_from(const char *source) { return printf("%s\n", source); }
int main(void) {
  return 2 *
#ifdef CACHE
         read_from("cache")
#else
         read_from("disk")
#endif
         + 1;
}

// CHECK: return 2 *
// CHECK: cfg_CACHE ?
// CHECK: read_from("cache")
// CHECK: read_from("disk")
// CHECK-NOT: return
