// The harness stands in for a model checker: it tries values from -1 to 3 for
// each choice. Just the valid configurations that compile get through.
//
// DEFINE: %{options} = --feature=NET --feature=LEVEL=1..3 --constraint='!NET || LEVEL > 1'
// RUN: %reconfigure %{options} --dialect=svcomp %s -o %t.c
// RUN: %clang -Wall -Werror %t.c %S/Inputs/harness.c -o %t && %t | FileCheck %s
// RUN: %reconfigure %{options} --dialect=llbmc %s -o %t.c
// RUN: %clang -Wall -Werror %t.c %S/Inputs/harness.c -o %t && %t | FileCheck %s

// CHECK:      level 1
// CHECK-NEXT: level 2
// CHECK-NEXT: level 2 with net
// CHECK-NEXT: level 3
// CHECK-NOT:  level

#include <stdio.h>

int main(void) {
#if defined(NET) && LEVEL == 3
#error "too much"
#elif defined(NET)
  printf("level %d with net\n", LEVEL);
#else
  printf("level %d\n", LEVEL);
#endif
}
