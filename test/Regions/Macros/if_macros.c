// IF_X(...) keeps or drops a parameter, a declaration, an operand, a piece of a string and a statement.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef COLOR
#define IF_COLOR(...) __VA_ARGS__
#define IF_NOT_COLOR(...)
#else
#define IF_COLOR(...)
#define IF_NOT_COLOR(...) __VA_ARGS__
#endif
static int paint(int width IF_COLOR(, int shade)) { return width IF_COLOR(+ shade); }
int main(void) {
  IF_COLOR(int shade = 3;)
  IF_NOT_COLOR(const) int width = 4;
  IF_COLOR(width++;)
  printf("l" IF_COLOR("c") " %d\n", paint(width IF_COLOR(, shade)));
}

// CHECK-DAG: static int paint_{{[12]}}(int width{{ ?}}, int shade)
// CHECK-DAG: static int paint_{{[12]}}(int width{{ ?}})
// CHECK: if (cfg_COLOR) {
