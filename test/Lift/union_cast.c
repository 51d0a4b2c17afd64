// A cast to a union needs a member of the value's type. The other members do not matter, and cost no parses.
// RUN: %compare %s | FileCheck %s
// @max-parses 6
union value {
  int i;
#ifdef A
  double d;
#endif
#ifdef B
  const double fixed;
#endif
#ifdef C
  char *text;
#endif
#ifdef D
  long l;
#endif
#ifdef E
  float f;
#endif
};
int main(void) {
  // CHECK: :[[@LINE+1]]: error: cast to union type from type 'double' not present in union [compile] when {{!A && !B$|!B && !A$}}
  union value v = (union value)1.5;
  return v.i;
}
