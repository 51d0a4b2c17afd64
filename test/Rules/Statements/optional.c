// A branch becomes an if, and keeps its comments.
// RUN: %compare %s --gcc | FileCheck %s
int puts(const char *);
int main(void) {
#if defined(COLOR) && !defined(PIPE)
  /* Only on a terminal. */
  puts("color");
#elif defined(BOLD)
  puts("bold");
#else
  puts("plain");
#endif
}

// CHECK: if (cfg_COLOR && !cfg_PIPE) {
// CHECK-NEXT: /* Only on a terminal. */
// CHECK: } else if (cfg_BOLD) {
// CHECK: } else {
// CHECK-NEXT: puts("plain");
