// Generated names avoid every name of every configuration, macros too.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIDE EXTRA
int printf(const char *, ...);
static int cfg_WIDE = 40, size_WIDE = 41, size_1 = 42, size_2 = 43;
#ifdef EXTRA
#define size_0 44
static int size_not_WIDE = 45, cfg_EXTRA = size_0;
#endif
#ifdef WIDE
static long size = 1;
#else
static char size = 2;
#endif
int main(void) {
#ifdef EXTRA
  printf("%d %d\n", size_not_WIDE, cfg_EXTRA);
#endif
  printf("%d %d %d %d %zu\n", cfg_WIDE, size_WIDE, size_1, size_2, size + sizeof size);
}

// CHECK: static int cfg_WIDE = 40,
// CHECK: static long size_3 = 1;
// CHECK: if (cfg__EXTRA) {
