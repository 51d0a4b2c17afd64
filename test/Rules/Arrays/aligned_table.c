// A table with more lengths than get a copy each keeps its alignment.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static const short rows[] __attribute__((aligned(64))) = {
#ifdef A
    1,
#endif
#ifdef B
    2, 3,
#endif
#ifdef C
    4, 5, 6, 7,
#endif
    8};
int main(void) {
  for (unsigned i = 0; i < sizeof rows / sizeof *rows; i++)
    printf("%d ", rows[i]);
  return (unsigned long)&rows[0] % 64;
}

// CHECK: rows_8[8] __attribute__((aligned(64))), *rows;
