// Hints that linking depends on survive the merging of two definitions, and a naked function holds no test.
// RUN: %compare %s --gcc | FileCheck %s
// REQUIRES: x86
#include <stdio.h>
#ifdef A
inline __attribute__((always_inline)) int inlined(void) { return 1; }
static __attribute__((used)) int helper(void) { return 3; }
#else
inline __attribute__((always_inline)) int inlined(void) { return 2; }
static __attribute__((used)) int helper(void) { return 4; }
#endif
int trampoline(void);
__asm__(".text\ntrampoline: jmp helper\n");
__attribute__((naked)) int bare(void) {
#ifdef B
  __asm__("movl $5, %eax");
#else
  __asm__("movl $6, %eax");
#endif
  __asm__("ret");
}
int main(void) { printf("%d %d %d\n", inlined(), trampoline(), bare()); }

// CHECK: __always_inline__
// CHECK: __used__
// CHECK: int bare_2(void)
