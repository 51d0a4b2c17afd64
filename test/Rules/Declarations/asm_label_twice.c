// Two copies of a definition cannot share its asm label, and the report says so.
// RUN: %reconfigure %s -o %t.c 2>&1 | FileCheck %s
#ifdef WIDE
typedef long count_t;
#else
typedef short count_t;
#endif
count_t total __asm__("grand_total") = 3;
int main(void) { return total; }

// CHECK: 'total' has several definitions with an asm label
