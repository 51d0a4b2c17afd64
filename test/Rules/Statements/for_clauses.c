// Each clause of a for varies, and one may be absent.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int steps = 0;
  for (
#ifdef BYTE
      unsigned char i = 254;
#else
      int i = 254;
#endif
#ifdef BOUNDED
      i != 256
#endif
      ; i++
#ifdef FAST
      , steps++
#endif
  ) {
    if (++steps > 4)
      break;
    printf("%d\n", i);
  }
}

// CHECK-DAG: unsigned char i{{(_[0-9]+)?}} = 254;
// CHECK-DAG: int i{{(_[0-9]+)?}} = 254;
// CHECK-DAG: cfg_FAST ?
