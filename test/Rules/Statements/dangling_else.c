// A generated if must not capture an else, nor leave a head without a body.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int i = 0; i < 2; i++) {
    if (i)
#ifdef LOUD
      printf("YES\n");
#else
      printf("yes\n");
#endif
    else
#ifdef SKIP
      printf("skipped\n");
#endif
    printf("no\n");
  }
}

// CHECK: if (i)
// CHECK: if (cfg_LOUD) {
// CHECK: printf("yes\n");
// CHECK: else
