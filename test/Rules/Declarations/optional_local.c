// The initializer runs only under its condition, in order, and the variable outlives the branch.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int step(int n) { return printf("step %d\n", n) + n; }
int main(void) {
  int first = step(1);
#ifdef TIMER
  step(2);
  const int started = step(3);
#endif
  int last = step(4);
#ifdef TIMER
  printf("%d\n", started);
#endif
  return first + last;
}

// CHECK: step(2);
// CHECK: const int started = cfg_TIMER ? {{.*}}step(3)
// CHECK: int last = step(4);
