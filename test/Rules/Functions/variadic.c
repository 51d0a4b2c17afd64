// va_arg reads a varying type, and the call passes one.
// RUN: %compare %s --gcc | FileCheck %s
// @features REAL
#include <stdarg.h>
#include <stdio.h>
#ifdef REAL
typedef double number;
#else
typedef int number;
#endif
static double sum(int count, ...) {
  va_list list;
  double total = 0;
  va_start(list, count);
  while (count--)
    total += va_arg(list, number);
  va_end(list);
  return total;
}
int main(void) { printf("%g\n", sum(2, (number)1.5, (number)2.25)); }

// CHECK: cfg_REAL ? {{.*}}va_arg(list, number_1){{.*}}va_arg(list, number_2)
