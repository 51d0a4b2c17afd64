/* The output of a C89 program is C89: declarations come first, and there are no new kinds of comment. */
/* RUN: %compare %s --gcc | FileCheck %s
 */
/* @flags -std=c89 -pedantic-errors */
int printf(const char *, ...);
int main(void) {
#ifdef TRACE
  int depth = printf("enter\n");
#endif
#ifdef WIDE
  long total = 1;
#else
  short total = 2;
#endif
  int last = 3;
#ifdef TRACE
  last += depth;
#endif
  return (int)total + last;
}

/* CHECK: depth = cfg_TRACE ? {{.*}}printf("enter\n")
 */
