// A few optional pieces give a literal for each variant, with its own size.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#define OPTIONS "h" VERBOSE_OPTION "o:"
#ifdef VERBOSE
#define VERBOSE_OPTION "v"
#else
#define VERBOSE_OPTION
#endif
int main(void) {
  printf("%s %zu\n", OPTIONS, sizeof OPTIONS);
  printf("usage: tool"
#ifdef FILES
         " FILE..."
#endif
         "\n");
}

// CHECK: cfg_VERBOSE ? "h" "v" "o:" : "h"
// CHECK: cfg_FILES ? "usage: tool"
