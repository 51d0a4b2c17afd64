// Three scopes may each declare the name.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
static long level = 1;
int main(void) {
#ifdef OUTER
  char level = 2;
#endif
  {
    printf("%zu\n", sizeof level);
#ifdef INNER
    double level = 3.5;
#endif
    level *= 2;
    printf("%g\n", (double)level);
  }
  return level;
}

// CHECK: char level_1 = 2;
// CHECK: cfg_OUTER ? sizeof level_1 : sizeof level
// CHECK: double level_2 = 3.5;
