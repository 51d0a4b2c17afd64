// With many optional rows the table is filled at start-up, before the program's own constructors.
// RUN: %compare %s --gcc | FileCheck %s
// @max-parses 8
// @max-kb 16
int printf(const char *, ...);
static const short primes[] = {
    2,
#ifdef P3
    3,
#endif
#ifdef P5
    5,
#endif
#ifdef P7
    7,
#endif
#ifdef P11
    11,
#endif
#ifdef P13
    13,
#endif
#ifdef P17
    17,
#endif
#ifdef P19
    19,
#endif
#ifdef P23
    23,
#endif
#ifdef P29
    29,
#endif
#ifdef P31
    31,
#endif
};
__attribute__((constructor)) static void list(void) {
  for (unsigned i = 0; i < sizeof primes / sizeof *primes; i++)
    printf("%d\n", primes[i]);
}
int main(void) { return sizeof primes; }

// CHECK: primes_length_1 = 1 + (cfg_P3 ? 1 : 0) + (cfg_P5 ? 1 : 0) +
// CHECK: 31
// CHECK: static void list(void)
