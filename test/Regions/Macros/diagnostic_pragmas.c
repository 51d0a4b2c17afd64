// A pragma of one variant does not land inside a statement of another, where GCC would refuse it.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#define QUIET(code) _Pragma("GCC diagnostic push") _Pragma("GCC diagnostic ignored \"-Wparentheses\"") code _Pragma("GCC diagnostic pop")
#ifndef A
#define SET(x) do { n = x; } while (0)
#define GET(x) (x + 1)
#define BLOCK(x) { n += x; }
#else
#define SET(x) do { QUIET(n = 2 * x;) } while (0)
#define GET(x) ({ QUIET(int t = x;) t; })
#define BLOCK(x) { QUIET(n -= x;) }
#endif
#ifdef A
#define TEG(x) (x + 1)
#else
#define TEG(x) ({ QUIET(int t = x;) t; })
#endif
int main(void) {
  int n = 0;
  SET(3);
  int all[] = {GET(4), TEG(5), 6};
  if (n > 3)
    BLOCK(1)
  else
    SET(7);
  for (n += GET(1); n < TEG(9); n++)
    ;
  do
    n += GET(2) + TEG(3);
  while (0);
  printf("%d %d %d\n", n, all[0], all[1]);
}

// CHECK: uncovered: 0
