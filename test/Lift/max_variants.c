// Past --max-variants only some configurations are given up, and the report names the construct.
// RUN: %compare %s --partial --gcc | FileCheck %s
// @options --max-variants=4
int printf(const char *, ...);
int main(void) {
#ifdef REPORT
  printf("%d %d %d %d\n",
#ifdef A
         1,
#endif
#ifdef B
         2,
#endif
#ifdef C
         3,
#endif
#ifdef D
         4,
#endif
         5, 6, 7, 8);
#endif
}

// CHECK: caveat: max_variants.c:7: {{.*}}more than 4 variants
// CHECK-NEXT: uncovered: REPORT &&
