// Figure 2: two optional statements. Only !UP && DOWN divides by zero, and it still does.
// RUN: %compare %s --gcc | FileCheck %s
static int ratio(void) {
  int n = 1;
#ifdef UP
  n = n + 1;
#endif
#ifdef DOWN
  n = n - 1;
#endif
  return 2 / n;
}
int main(void) { return ratio(); }

// CHECK: if (cfg_UP) {
// CHECK-NEXT: n = n + 1;
// CHECK: if (cfg_DOWN) {
// CHECK-NEXT: n = n - 1;
// CHECK: return 2 / n;
