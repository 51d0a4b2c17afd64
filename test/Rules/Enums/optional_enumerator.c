// Enumerators before an optional one stay constants. Those after it get their values at run time.
// RUN: %compare %s --gcc | FileCheck %s
// @max-parses 6
int printf(const char *, ...);
enum codec {
  RAW,
#ifdef GZIP
  GZIP_CODEC,
#endif
#ifdef XZ
  XZ_CODEC,
#endif
  CODECS,
  PRIVATE = 100,
  PRIVATE_END
};
int main(void) {
  enum codec last = CODECS - 1;
#ifdef XZ
  printf("%d ", XZ_CODEC);
#endif
  printf("%d %d %d %d\n", RAW, CODECS, last, PRIVATE_END);
}

// CHECK: PRIVATE = 100,
// CHECK: printf("%d %d %d %d\n", RAW, CODECS_1(), last, PRIVATE_END);
