// Section 5, pointers: the crash stays in the configurations that have it.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
  int cell = 10;
  int *cursor = &cell;
#ifdef DETACH
  cursor = 0;
#endif
  (*cursor)++;
  return cell;
}

// CHECK: if (cfg_DETACH) {
// CHECK-NEXT: cursor = 0;
// CHECK: (*cursor)++;
