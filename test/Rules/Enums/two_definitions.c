// One tag has two definitions, with the same names in another order.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef BGR
enum channel { BLUE, GREEN, RED };
#else
enum channel { RED, GREEN, BLUE };
#endif
static int shift(enum channel channel) { return 8 * channel; }
int main(void) { printf("%d %d %d\n", shift(RED), shift(GREEN), shift(BLUE)); }

// CHECK: shift((cfg_BGR ? RED_1 : RED_2)), shift(GREEN),
