// An attribute of one configuration must not bind the others.
// RUN: %compare %s --gcc | FileCheck %s
// @flags -O1
int printf(const char *, ...);
void exit(int);
#ifdef FATAL
__attribute__((noreturn))
#endif
static void complain(void) {
  printf("trouble\n");
#ifdef FATAL
  exit(3);
#endif
}
int main(void) {
  complain();
  printf("going on\n");
}

// CHECK-NOT: __attribute__((noreturn))
// CHECK: static void complain(void) {
// CHECK: if (cfg_FATAL) {
