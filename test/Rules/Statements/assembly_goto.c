// The text of an asm goto names its label, and the copies of that label have other names.
// RUN: %compare %s --gcc | FileCheck %s
// @features TWICE
// REQUIRES: x86
#ifdef TWICE
static int jump(void) {
  __asm__ goto("jmp %l[yes]" : : : : yes);
  return 1;
yes:
  return 2;
}
#else
static int jump(void) {
  __asm__ goto("jmp %l[" "yes" "]" : : : : yes);
  return 3;
yes:
  return 4;
}
#endif
int main(void) { return jump(); }

// CHECK: __label__ yes;
// CHECK-SAME: if (0) { yes: goto yes_1; }
