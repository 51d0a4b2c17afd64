// main has two types, and can be called only one thing.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef ARGUMENTS
int main(int count, char **words) {
  printf("%d %s\n", count, words[0]);
#else
int main(void) {
#endif
  printf("%s\n", __func__);
}

// CHECK: int main_1(int count, char **words) {
// CHECK: printf("%s\n", "main");
// CHECK: int main(
// CHECK: if (cfg_ARGUMENTS) return main_1(
