// An initializer goes to the first member that is present.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
union cell {
#ifdef REAL
  float real;
#endif
  int whole;
};
#ifdef OVERLAY
union
#else
struct
#endif
{ int first, second; } pair;
int main(void) {
  union cell cell = {1};
  pair.first = 4;
  printf("%d %d\n", cell.whole, pair.second);
}

// CHECK: if (cfg_REAL)
// CHECK: cell.real =
// CHECK: cell.whole =
