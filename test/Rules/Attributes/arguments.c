// The names and sizes in an attribute are those of the variant.
// RUN: %compare %s | FileCheck %s
#include <stdio.h>
#include <stdlib.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#define ALT(x, y) x
#else
#define IF_A(...)
#define ALT(x, y) y
#endif
struct head { long a; IF_A(long double b;) };
struct value { ALT(int, long) n; } value;
struct holder { char c; _Alignas(struct head) char d; };
struct list { ALT(int, long) n; int items[] __attribute__((counted_by(n))); };
static char by_member __attribute__((aligned(sizeof value.n)));
int main(void) {
  struct list *list = malloc(sizeof *list + 16);
  list->n = 4;
  printf("%zu %zu %zu\n", sizeof(struct holder), __alignof__(by_member), __builtin_dynamic_object_size(list->items, 1));
}

// CHECK: _Alignas(struct head_
