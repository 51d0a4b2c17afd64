// Two heads share one body, in which break means different things.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int round = 0; round < 2; round++) {
    int left = 3;
#ifdef DRAIN
    while (left > 0) {
#else
    if (left > 0) {
#endif
      printf("%d %d\n", round, left--);
      if (left == 1 || round == 1)
        break;
    }
    printf("end of round\n");
  }
}

// CHECK: if (cfg_DRAIN) {
// CHECK: while (left > 0) {
// CHECK: break;
// CHECK: if (left > 0) {
// CHECK: break;
