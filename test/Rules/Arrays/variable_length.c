// The length of an absent array is not evaluated, and a fixed array may stand in for a variable one.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int length(int n) { return printf("length %d\n", n) * 0 + n; }
int main(void) {
#ifdef SCRATCH
  char scratch[length(5)];
  printf("%zu\n", sizeof scratch);
#endif
#ifdef DYNAMIC
  int row[length(3)];
#else
  int row[16];
#endif
  row[2] = 7;
  printf("%zu %d\n", sizeof row, row[2]);
}

// CHECK: char scratch[{{!?}}cfg_SCRATCH ? {{.*}}length(5)
