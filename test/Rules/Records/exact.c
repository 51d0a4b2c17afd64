// The program prints sizes and offsets, so each layout has its own record.
// RUN: %compare %s --gcc | FileCheck %s
// @features STAMP
#include <stddef.h>
#include <stdio.h>
struct entry {
  char kind;
#ifdef STAMP
  long stamp;
#endif
  short length;
};
struct page { struct entry entries[2]; char end; };
int main(void) { printf("%zu %zu %zu\n", sizeof(struct entry), offsetof(struct entry, length), offsetof(struct page, end)); }

// CHECK: struct entry_1 {
// CHECK: struct entry_2 {
// CHECK: struct page_1 { struct entry_1 entries[2];
// CHECK: cfg_STAMP ? sizeof(struct entry_1) : sizeof(struct entry_2)
