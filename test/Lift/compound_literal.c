// An error in a positional initializer depends on the members that come first, in a compound literal too.
// RUN: %compare %s | FileCheck %s
struct option {
#ifdef A
  const char *name;
#endif
  int value;
};
struct wide {
#ifdef C
  const char *c;
#endif
  int first;
#ifdef D
  short d;
#endif
#ifdef E
  char e;
#endif
#ifdef F
  long f;
#endif
#ifdef G
  long g;
#endif
};
int main(void) {
#ifdef B
  // CHECK: :[[@LINE+1]]: error: incompatible pointer to integer conversion {{.*}} when !A && B{{$}}
  int depth = (struct option){"depth", 0}.value;
#else
  // Its record has more layouts than Clang is shown.
  // CHECK: :[[@LINE+1]]: error: incompatible pointer to integer conversion {{.*}} when {{!C && !B|!B && !C}}{{$}}
  struct wide w = {"wide"};
#endif
  return 0;
}
