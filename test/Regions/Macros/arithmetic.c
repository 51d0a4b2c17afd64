// #if computes in 64 bits, with unsigned conversions, and skips what && and ?: skip.
// RUN: %compare %s --gcc | FileCheck %s
// @features LEVEL=-1..3 BIG
int printf(const char *, ...);
#ifdef BIG
#define BASE (1 << 20)
#else
#define BASE 2
#endif
#define AT_LEAST(n) (LEVEL >= (n))
int main(void) {
#if LEVEL < 1u
  printf("zero\n");
#endif
#if LEVEL && 6 / LEVEL == 3
  printf("two\n");
#endif
#if BASE * BASE > 0xffffffff && (AT_LEAST(1) ? LEVEL & 1 : 'a' == 97)
  printf("huge\n");
#endif
}

// CHECK: if (cfg_LEVEL == 0) {
// CHECK-NEXT: printf("zero\n");
// CHECK: if ({{.*}}cfg_BIG{{.*}}) {
// CHECK-NEXT: printf("huge\n");
