// The variants of a pointer keep their alignment, and stay the own members of a union.
// RUN: %compare %s --gcc | FileCheck %s
#include <stddef.h>
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
struct item { int a; IF_A(int b;) };
typedef struct item *aligned IF_A(__attribute__((aligned(32))));
struct __attribute__((packed)) wire { char tag; struct item *item; };
struct spaced { char tag; aligned item; };
union any { struct item *item; long number; };
typedef union { struct item *item; int *number; } __attribute__((transparent_union)) argument;
static int get(argument p) { return *p.number; }
int main(void) {
  struct item one = {4};
  struct wire wire = {1, &one};
  union any first = {&one}, cast = (union any)&one;
  printf("%zu %zu %zu\n", sizeof one, __alignof__(wire.item), offsetof(struct spaced, item));
  printf("%d %d %d\n", first.item->a, cast.item->a, get(&one));
}

// CHECK: wire_2
// CHECK: union any {
// CHECK-NOT: union any_2
