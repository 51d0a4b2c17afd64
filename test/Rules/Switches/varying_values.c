// Labels whose values vary are dispatched by tests. The controlling expression is evaluated once.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef SWAPPED
#define LOW 1
#define HIGH 0
#else
#define LOW 0
#define HIGH 1
#endif
int main(void) {
  for (int next = 0; next < 5;) {
    switch (next++) {
    case LOW:
      printf("low\n");
      continue;
    case HIGH:
      printf("high\n");
      break;
    case 2 ... 2 + HIGH:
      printf("range\n");
    }
    printf("after\n");
  }
}

// CHECK: int value_1 = (next++);
// CHECK: if (value_1 == (cfg_SWAPPED ? 1 : 0)) goto
// CHECK: if (value_1 >= 2 && value_1 <=
// CHECK-NOT: next++
