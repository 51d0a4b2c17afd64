// Optional bits and their masks, through IF_X macros as BusyBox writes them.
// RUN: %compare %s --gcc | FileCheck %s
// @features LONG SORT
int printf(const char *, ...);
#ifdef LONG
#define IF_LONG(...) __VA_ARGS__
#define ENABLE_LONG 1
#else
#define IF_LONG(...)
#define ENABLE_LONG 0
#endif
#ifdef SORT
#define IF_SORT(...) __VA_ARGS__
#else
#define IF_SORT(...)
#endif
enum {
  BIT_ALL,
  IF_LONG(BIT_LONG,)
  IF_SORT(BIT_SORT,)
  BIT_HELP,
  OPT_LONG = IF_LONG((1 << BIT_LONG)) + 0,
  OPT_HELP = 1 << BIT_HELP,
  OPT_WIDE = OPT_HELP * 2 * ENABLE_LONG,
};
int main(void) { printf("%d %d %d\n", OPT_LONG, OPT_HELP, OPT_WIDE); }

// CHECK: BIT_ALL,
// CHECK: printf("%d %d %d\n", OPT_LONG_1(), OPT_HELP_1(), OPT_WIDE_1());
