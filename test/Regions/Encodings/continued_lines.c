// A backslash may split a directive, a name or a comment, and a directive may be spelled in odd ways.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIDE EXTRA
int printf(const char *, ...);
#if\
def WI\
DE
static long to\
tal = 1;
/* before */ # /* inside */ else // after \
   still the comment
static char total = 2;
%:endif
int main(void) {
#if defined EXTRA /* a comment
  over two lines */ && 1
  tot\
al += 3;
#endif
  printf("%zu %d %d\n", sizeof total, (int)total, __LINE__);
}

// CHECK: static long total{{(_[0-9]+)?}}
// CHECK: static char total{{(_[0-9]+)?}} = 2;
// CHECK: if (cfg_EXTRA) {
