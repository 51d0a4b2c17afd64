// A write to a constant crashes in the output too.
// RUN: %compare %s --gcc | FileCheck %s
static const int limit =
#ifdef HIGH
    9;
#else
    1;
#endif
int main(void) {
#ifdef PATCH
  *(volatile int *)&limit = 5;
#endif
  return limit;
}

// CHECK-DAG: static const int limit_1 =
// CHECK-DAG: static const int limit_2 =
