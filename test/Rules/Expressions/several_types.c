// ?: would convert the alternatives to one type, so the choice moves up to where the types agree.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef UNSIGNED
#define ONE 1u
#elif defined(REAL)
#define ONE 1.0
#else
#define ONE 1
#endif
int main(void) {
  int below = -1 < ONE;
  long half = (long)(ONE / 2 * 10);
  printf("%d %ld %zu\n", below, half, sizeof(ONE));
  printf("%s\n", _Generic(ONE, int: "int", unsigned: "unsigned", default: "other"));
}

// CHECK: int below = (cfg_UNSIGNED ? -1 < 1u : cfg_REAL ? -1 < 1.0 : -1 < 1);
