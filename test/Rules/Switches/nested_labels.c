// Labels inside a loop and inside an inner switch, as in Duff's device.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static void copy(int count) {
  switch (count % 3) {
    do {
    case 0:
      printf("a");
#ifdef THREE
    case 2:
      switch (count) {
#ifdef NOISY
      case 2:
        printf("!");
#endif
      default:
        printf("b");
      }
#endif
    case 1:
      printf("c");
    } while ((count -= 3) > 0);
  }
  printf("\n");
}
int main(void) {
  for (int count = 1; count < 6; count++)
    copy(count);
}

// CHECK: if (cfg_THREE && value_{{[0-9]}} == 2) goto
// CHECK: do {
// CHECK-NEXT: case 0:
// CHECK: if (cfg_NOISY && value_{{[0-9]}} == 2) goto
