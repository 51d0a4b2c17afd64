// A warning's witness has no more features than the warning needs.
// RUN: not %reconfigure --check %s -- -Wall 2>&1 | FileCheck %s
int main(void) {
  int sum = 0;
#if defined(A) && defined(B) && defined(C) && defined(D) && defined(E)
  sum += 1;
#endif
#ifdef LOUD
  // CHECK: plain-witness.c:[[@LINE+2]]:{{.*}}[-Wparentheses]
  // CHECK: reproduce with -DLOUD{{$}}
  if (sum = 2)
    return 1;
#endif
  return sum;
}
