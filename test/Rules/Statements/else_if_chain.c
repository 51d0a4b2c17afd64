// Optional links are guarded one by one: the chain is written once, and absent tests have no effect.
// RUN: %compare %s --gcc | FileCheck %s
// @max-parses 6
int printf(const char *, ...);
static int is(int kind, int wanted) {
  printf("test %d\n", wanted);
  return kind == wanted;
}
int main(void) {
  for (int kind = 0; kind < 6; kind++) {
#ifdef GZIP
    if (is(kind, 0))
      printf("gzip\n");
    else
#endif
    if (is(kind, 1))
      printf("raw\n");
#ifdef XZ
    else if (is(kind, 2))
      printf("xz\n");
#endif
#ifdef ZSTD
    else if (is(kind, 3) || is(kind, 4)) {
      printf("zstd\n");
    }
#endif
#ifdef STRICT
    else
      printf("unknown\n");
#endif
  }
}

// CHECK: if (cfg_GZIP && (is(kind, 0)))
// CHECK: if (is(kind, 1))
// CHECK: else if (cfg_XZ && (is(kind, 2)))
// CHECK: else if (cfg_ZSTD && (is(kind, 3) || is(kind, 4))) {
// CHECK-NOT: is(kind
