// An optional operand may change the type, the sign of zero, or the value of the operand before it.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int five = 5, minus = -1;
  double zero = -0.0;
  printf("%d\n", five
#ifdef CHECK
                     && minus
#endif
  );
  printf("%d\n", (minus
#ifdef WIDEN
                  + 0u
#endif
                  ) < 0);
  printf("%g\n", zero
#ifdef BIAS
                     + 1.0
#endif
  );
}

// CHECK: cfg_CHECK ? five
// CHECK: cfg_WIDEN ? (minus
// CHECK: cfg_BIAS ? zero
