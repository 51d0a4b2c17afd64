// Example 2: a variable with two declarations, and an optional statement that reads it.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
  int result = 0;
#ifdef SMALL
  int seed = 2;
#endif
#ifndef SMALL
  int seed = 5;
#endif
#ifdef COPY
  result = seed;
#endif
  return result;
}

// CHECK: int seed{{(_[0-9]+)?}} = 2;
// CHECK: int seed{{(_[0-9]+)?}} = 5;
// CHECK: if (cfg_COPY)
// CHECK-NEXT: result = ({{!?}}cfg_SMALL ? seed{{(_[0-9]+)?}} : seed{{(_[0-9]+)?}});
