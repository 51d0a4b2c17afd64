/* A prototype or a K&R head, by configuration. Only the prototype converts the argument to float. */
/* RUN: %compare %s --gcc | FileCheck %s
 */
/* @flags -std=gnu89 */
int printf(const char *, ...);
#ifdef PROTOTYPES
static int scale(float factor, char step)
#else
static scale(factor, step)
double factor;
char step;
#endif
{
  return factor * 1000000000 - 100000000 + step;
}
main() {
#ifdef IMPLICIT
  later(2);
#endif
  printf("%d\n", scale(0.1, 1));
  return 0;
}
later(n) { return printf("later %d\n", n); }

/* CHECK: static int scale_1(float factor, char step)
 */
/* CHECK: static scale_2(factor, step)
 */
/* CHECK-NEXT: double factor;
 */
