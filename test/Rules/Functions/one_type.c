// Definitions of one type become one function under its own name, whatever they call their parameters.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef CHECKED
int divide(int top, int bottom) { return bottom ? top / bottom : -1; }
#else
int divide(int a, int b) {
  static int calls;
  return a / (b + !b) + ++calls;
}
#endif
int main(void) {
  int (*pointer)(int, int) = divide;
  printf("%d\n", pointer(6, 0));
  printf("%d\n", divide(6, 2));
}

// CHECK: int divide(int top, int bottom) {
// CHECK: if (cfg_CHECKED) {
// CHECK: int (*pointer)(int, int) = divide;
