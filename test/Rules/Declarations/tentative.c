// Several declarations of one object stay one object.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
extern int verbosity;
static int *watched = &verbosity;
int verbosity;
#ifdef DEBUG
int verbosity = 3;
#endif
int main(void) {
#ifdef DEBUG
  extern int verbosity;
#endif
  ++*watched;
  printf("%d\n", verbosity);
}

// CHECK: static int *watched = &verbosity;
// CHECK: verbosity = 3;
// CHECK: printf("%d\n", verbosity);
