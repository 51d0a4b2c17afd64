// The last statement gives the value, whichever it is.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
  int value = ({
    int base = 3;
    base + 1;
#ifdef DOUBLE
    base * 2;
#endif
#ifdef SQUARE
    (char)(base * base);
#endif
  });
  return value;
}

// CHECK: int value = (cfg_SQUARE ?
