// Section 5, optional locals: an initializer that is no constant runs only under its condition.
// RUN: %compare %s --gcc | FileCheck %s
int puts(const char *);
int main(void) {
#ifdef GREET
  int written = puts("hello");
  return written > 0;
#endif
}

// CHECK: int written = cfg_GREET ? {{.*}}puts("hello")
