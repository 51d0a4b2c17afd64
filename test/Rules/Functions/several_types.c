// A copy for each type. Each keeps its __func__, and calls itself.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef WIDE
typedef unsigned long word;
#else
typedef unsigned char word;
#endif
static word factorial(word n);
int main(void) { printf("%lu\n", (unsigned long)factorial(6)); }
static word factorial(word n) {
  if (n == 0)
    return printf("%s %zu\n", __func__, sizeof __func__) > 0;
  return n * factorial(n - 1);
}

// CHECK: static word_1 factorial_1(word_1 n) {
// CHECK: "factorial", sizeof "factorial"
// CHECK-NEXT: return n * factorial_1(n - 1);
// CHECK: return n * factorial_2(n - 1);
