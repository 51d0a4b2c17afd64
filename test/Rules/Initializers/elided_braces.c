// Without inner braces, an optional item moves the rest into other members.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct span { int from, to; };
int main(void) {
  struct span spans[] = {1,
#ifdef SPLIT
                         2,
#endif
                         3, 4};
  printf("%d %d %d %d\n", spans[0].from, spans[0].to, spans[1].from, spans[1].to);
}

// CHECK: struct span spans{{(_[0-9]+)?}}[] = {1,
// CHECK: spans{{(_[0-9]+)?}}[] = {1,
// CHECK: cfg_SPLIT ? spans
