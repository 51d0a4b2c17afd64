// One configuration in 4,096 fails, and a few parses find it.
// RUN: %compare %s --gcc | FileCheck %s
// @features A B C D E F G H I J K L
// @max-parses 8
#if defined(A) && !defined(B) && defined(C) && !defined(D) && defined(E) && !defined(F)
#define COUNTER missing
#else
#define COUNTER present
#endif
static int present;
int main(void) {
#if !defined(G) && defined(H) && !defined(I) && defined(J) && !defined(K) && defined(L)
  COUNTER++;
#endif
  return present;
}

// CHECK: 'missing' [compile] when A && !B && C && !D && E && !F && !G && H && !I && J && !K && L{{$}}
