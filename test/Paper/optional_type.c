// Section 5, optional types: each type gets its own variable.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
#ifdef WHOLE
  int
#else
  float
#endif
      amount = 0;
  amount = amount + 1;
  printf("%g\n", (double)(amount / 2));
}

// CHECK: amount{{(_[0-9]+)?}} = 0;
// CHECK: float
// CHECK: amount{{(_[0-9]+)?}} = 0;
// CHECK: cfg_WHOLE ? {{.*}}amount{{(_[0-9]+)?}} + 1{{.*}}amount{{(_[0-9]+)?}} + 1
