// A variable with a cleanup function has no copies, for each would be cleaned up.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
static void done(void *p) { printf("done %d\n", *(int *)p); }
int main(void) { int pair[2] __attribute__((cleanup(done))) = {IF_A(3,) 4}; }

// CHECK: pair[2] __attribute__((cleanup(done))) = {0};
