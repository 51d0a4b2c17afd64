// #x gives the text that the variant has, not the rewritten one.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIDE LEVEL=1..2
int printf(const char *, ...);
#define TEXT_(x) #x
#define TEXT(x) TEXT_(x)
#define SHOW(x) printf("%s = %ld\n", #x, (long)(x))
#ifdef WIDE
static long size = 8;
#else
static char size = 1;
#endif
int main(void) {
  SHOW(size  +  LEVEL);
  printf("%s %s\n", TEXT(LEVEL), TEXT(WIDE));
}

// CHECK: "size + LEVEL"
// CHECK: cfg_WIDE ? "1" : "WIDE"
