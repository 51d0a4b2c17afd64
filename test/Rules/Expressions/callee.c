// The callee varies: functions of one type, a builtin that has no address, and a macro.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static int slow(unsigned n) { return n ? (n & 1) + slow(n >> 1) : 0; }
static int parity(unsigned n) { return slow(n) & 1; }
#ifdef BUILTIN
#define count __builtin_popcount
#elif defined(PARITY)
#define count parity
#else
#define count slow
#endif
int main(void) { printf("%d\n", count(0x77) + count(1)); }

// CHECK: cfg_BUILTIN ? __builtin_popcount(0x77) : cfg_PARITY ? parity(0x77) : slow(0x77)
