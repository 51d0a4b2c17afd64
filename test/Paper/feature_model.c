// Unlike rule 4, the model is assumed once at the start, and is in no guard.
// RUN: %compare %s --gcc | FileCheck %s
// @features TCP UDP
// @constraint TCP != UDP
int main(void) {
  int header = 0;
#ifdef TCP
  header = 20;
#endif
  return header;
}

// CHECK-NOT: cfg_UDP
// CHECK: if (cfg_TCP) {
// CHECK-NOT: cfg_UDP
