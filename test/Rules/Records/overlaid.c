// A record that only points to one with copies keeps its layout without copies of its own, unless braces are left out.
// RUN: %compare %s --gcc | FileCheck %s
#include <stddef.h>
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
struct item { int a; IF_A(int b;) int c; };
struct sorted { struct item *item, *all[2]; int index; };
struct flat { struct item *item; int index; };
struct key { struct item *item; int index; };
static struct item one = {.c = 1};
struct sorted table[] = {{&one, {0, &one}, 2}};
static struct flat flat[] = {&one, 3};
static int first(const void *p) { const struct key *key = p; return key->item->c; }
int main(void) {
  struct item *alone = &one;
  struct sorted local = {&one, .index = 4};
  printf("%zu %zu %zu\n", sizeof(struct item), sizeof(struct sorted), offsetof(struct sorted, index));
  printf("%d %d %d %d\n", table->all[1]->c, local.item->c, flat->index, first(&alone));
}

// CHECK: struct sorted {
// CHECK-SAME: union { struct item_1 *item;
// CHECK: struct flat_2
// CHECK: struct key {
// CHECK-SAME: union {
