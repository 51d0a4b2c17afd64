// An optional item moves the positions after it, up to the next designator, and may override an earlier one.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int costs[] = {
    [0 ... 3] = 9,
    [1] = 1,
#ifdef EXTRA
    2,
#endif
    3,
#ifdef FAR
    [6] = 4,
#endif
    5};
int main(void) {
  for (unsigned i = 0; i < sizeof costs / sizeof *costs; i++)
    printf("%d ", costs[i]);
}

// CHECK: costs_1[] = {
// CHECK: costs_4[] = {
// CHECK-NOT: costs_5
