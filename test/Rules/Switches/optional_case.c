// An absent label sends its value to default, and fall-through passes over its code.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  for (int key = 0; key < 4; key++) {
    switch (key) {
    case 0:
      printf("save ");
#ifdef BACKUP
    case 1:
      printf("backup ");
#endif
    case 2:
      printf("quit\n");
      break;
    default:
      printf("unknown\n");
    }
  }
}

// CHECK: if (cfg_BACKUP && value_1 == 1) goto [[LABEL:case_[0-9]+]];
// CHECK: case 0:
// CHECK: if (cfg_BACKUP) {
// CHECK: [[LABEL]]:
// CHECK: case 2:
