// Unnamed bit-fields share a declaration with named ones, and take no initializer.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef WIDE
#define GAP 9
#else
#define GAP 0
#endif
struct reg {
  unsigned : 2, low : 3, : GAP, high : 2;
#ifdef MORE
  unsigned extra : 4, : 1, : 0;
#endif
  enum { OFF, ON } : 1, state : 2;
};
int main(void) {
  struct reg r = {5, 2, 1};
  printf("%d %d %d %zu\n", r.low, r.high, r.state, sizeof r);
}

// CHECK: uncovered: 0
