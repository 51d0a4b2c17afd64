// One value has a different handler in each configuration.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int key = 0; key < 3; key++)
    switch (key) {
#ifdef VI
    case 1:
      printf("down\n");
      break;
#endif
    case 0:
      printf("enter\n");
#ifndef VI
    case 1: {
      int times = 2;
      printf("insert %d\n", times);
    }
#endif
    }
}

// CHECK: if (cfg_VI && value_1 == 1) goto case_1;
// CHECK: if (!cfg_VI && value_1 == 1) goto case_2;
