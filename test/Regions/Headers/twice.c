// Each inclusion of a file has its own regions.
// RUN: %compare %s --gcc | FileCheck %s
// @features SATURATE
int printf(const char *, ...);
#define TYPE unsigned char
#define NAME twice_byte
#define SMALL 1
#include "Inputs/template.h"
#define TYPE int
#define NAME twice_int
#include "Inputs/template.h"
int main(void) { printf("%d %d\n", twice_byte(200), twice_int(200)); }

// CHECK: twice_byte
// CHECK: if (cfg_SATURATE
// CHECK: twice_int
// CHECK-NOT: cfg_SATURATE
