// A compound literal lives to the end of its block, and a generated block must not cut that short.
// RUN: %compare %s --gcc | FileCheck %s
// @flags -fsanitize=address -O1
int main(void) {
  int *cursor = (int[]){1, 2};
#ifdef LONGER
  cursor = (int[]){3, 4, 5};
#endif
  return cursor[1];
}

// CHECK: cfg_LONGER ?
// CHECK: cursor = (int[]){3, 4, 5}
