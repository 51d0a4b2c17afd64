// A conditional inside the arguments of a macro that uses them twice.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define RUN(...) do { __VA_ARGS__ } while (0)
int main(void) {
  int calls = 0;
  int most = MAX(2,
#ifdef COUNT
                 calls += 3
#else
                 1
#endif
  );
  RUN(most++;
#ifdef TWICE
      most *= 2;
#endif
  );
  printf("%d %d\n", most, calls);
}

// CHECK: cfg_COUNT ?
// CHECK: if (cfg_TWICE) {
