// Unlike rule 2.2, a use falls back to the outer declaration where the optional one is absent.
// RUN: %compare %s --gcc | FileCheck %s
static int limit = 3;
int main(void) {
#ifdef LOCAL
  int limit = 8;
#endif
  limit++;
  return limit;
}

// CHECK: static int limit = 3;
// CHECK: int limit_1 = 8;
// CHECK: cfg_LOCAL ? limit_1++ : limit++
