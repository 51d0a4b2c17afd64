// The conditional starts at a closing brace and ends inside the next branch.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int key = 0; key < 4; key++) {
    if (key == 0) {
      printf("quit\n");
#ifdef HISTORY
    } else if (key == 1) {
      printf("previous\n");
#endif
#ifdef COMPLETE
    } else if (key == 2) {
      printf("complete\n");
#endif
    } else {
      printf("insert\n");
    }
  }
}

// CHECK: else if (cfg_COMPLETE && (key == 2)) {
// CHECK: printf("insert\n");
// CHECK-NOT: printf("insert\n");
