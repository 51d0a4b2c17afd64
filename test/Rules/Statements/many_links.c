// Ten optional links written as `} else if (...) {` stay one chain, from a few parses.
// RUN: %compare %s --gcc | FileCheck %s
// @max-kb 12
// @max-parses 8
int main(int key, char **words) {
  if (key == 0) {
    return 9;
#ifdef F1
  } else if (key == 1) {
    return 1;
#endif
#ifdef F2
  } else if (key == 2) {
    return 2;
#endif
#ifdef F3
  } else if (key == 3) {
    return 3;
#endif
#ifdef F4
  } else if (key == 4) {
    return 4;
#endif
#ifdef F5
  } else if (key == 5) {
    return 5;
#endif
#ifdef F6
  } else if (key == 6) {
    return 6;
#endif
#ifdef F7
  } else if (key == 7) {
    return 7;
#endif
#ifdef F8
  } else if (key == 8) {
    return 8;
#endif
#ifdef F9
  } else if (key == 9) {
    return 9;
#endif
#ifdef F10
  } else if (key == 10) {
    return 10;
#endif
  }
}

// CHECK: else if (cfg_F1 && (key == 1)) {
// CHECK: else if (cfg_F10 && (key == 10)) {
// CHECK-NOT: key ==
