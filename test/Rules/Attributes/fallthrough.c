// An annotation stays only where a case still follows it at once.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
int main(void) {
  for (int i = 0; i < 4; i++)
    switch (i) {
    case 3: puts("3"); __attribute__((fallthrough));
    case 0: puts("0"); __attribute__((fallthrough));
#ifdef A
    case 1: puts("1"); __attribute__((fallthrough));
#else
    case 2: puts("2"); __attribute__((fallthrough));
#endif
    default: puts("other");
    }
}

// CHECK: puts("3"); __attribute__((fallthrough));
// CHECK-NOT: fallthrough
