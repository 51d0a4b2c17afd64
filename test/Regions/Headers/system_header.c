// An optional system header stays an #include. Where it is absent, the program may use its names.
// RUN: %compare %s --gcc | FileCheck %s
// @features CTYPE
#include <stdio.h>
#ifdef CTYPE
#include <ctype.h>
#else
static int isdigit(int c) { return c == '0'; }
#endif
int main(void) { printf("%d\n", !!isdigit('7')); }

// CHECK: #include <ctype.h>
// CHECK: static int isdigit_1(int c)
// CHECK: cfg_CTYPE ? {{.*}}isdigit('7')
