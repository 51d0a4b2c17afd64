// Without a default, the value of an absent label leaves the switch.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int key = 0; key < 4; key++) {
    switch (key) {
#ifdef STRICT
    default:
      printf("rejected ");
#endif
    case 0:
#ifdef ALIAS
    case 1:
#endif
      printf("help ");
#ifdef ONCE
      break;
#endif
    case 2:
      printf("version ");
    }
    printf("%d\n", key);
  }
}

// CHECK: if (cfg_STRICT) goto [[LABEL:default_[0-9]+]];
// CHECK: [[LABEL]]:
// CHECK-NEXT: printf("rejected ");
