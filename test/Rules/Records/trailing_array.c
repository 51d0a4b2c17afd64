// An array that ends a variant's record has no member of that variant after it.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef A
#define ALT(x, y) x
#else
#define ALT(x, y) y
#endif
#ifdef A
struct entry { char text[1]; };
#else
struct entry { int hash; char text[1]; };
#endif
int main(void) {
  struct entry *e = malloc(sizeof *e + 32);
  ALT(, e->hash = 7);
  strcpy(e->text, "hello world");
  printf("%d %s\n", ALT(0, e->hash), e->text);
}

// CHECK: struct entry_1 { char text[1]; };
