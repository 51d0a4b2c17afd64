// Macros of system headers stay unexpanded, even inside a macro that varies.
// RUN: %compare %s --gcc | FileCheck %s
// @features CHECKED
#include <assert.h>
#include <errno.h>
#include <stdio.h>
#ifdef CHECKED
#define FAIL(code) (errno = (code), EOF)
#else
#define FAIL(code) 0
#endif
int main(void) {
  int result = FAIL(EINVAL);
  assert(result <= 0);
  fprintf(stdout, "%d %d\n", result, result ? errno : 0);
}

// CHECK: #include <errno.h>
// CHECK: cfg_CHECKED ? (errno = (EINVAL), EOF) : 0
// CHECK: assert(result <= 0);
