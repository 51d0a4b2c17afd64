// Optional declarators in one declaration.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
int main(void) {
  int width = printf("w\n"),
#ifdef DEPTH
      depth = printf("dd\n"), *deepest = &depth,
#endif
      height = width + 1
#ifdef AREA
      , area = width * height
#endif
      ;
#ifdef DEPTH
  height += *deepest;
#endif
#ifdef AREA
  height += area;
#endif
  return height;
}

// CHECK: depth = cfg_DEPTH ? {{.*}}printf("dd\n")
