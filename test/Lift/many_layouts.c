// Past 16 layouts, sizes and offsets are worked out rather than parsed, and the errors are still exact.
// RUN: %compare %s --gcc | FileCheck %s --implicit-check-not='too many values'
// @features A B C D E F
// @max-parses 16
#include <stddef.h>
typedef int wide __attribute__((aligned(16)));
struct __attribute__((packed)) head {
  char kind;
#ifdef A
  int length;
#endif
};
struct page {
  struct head head;
#ifdef B
  unsigned dirty : 3, age : 30;
#endif
  union {
    short small;
#ifdef C
    struct { long first, second; };
#endif
  };
#ifdef D
  char name[3];
#endif
  short count;
#ifdef E
  wide lock;
#endif
#ifdef F
  char tail __attribute__((aligned(32)));
#endif
};
_Static_assert(offsetof(struct page, count) < 32, "count is early");
_Static_assert(sizeof(struct page) <= 64 || _Alignof(struct page) < 32, "fits a line");
struct page pages[3];
_Static_assert(sizeof pages / sizeof pages[0] == 3, "holds anyway");
int main(void) { return pages[1].count; }

// CHECK-DAG: :35: error: static assertion failed{{.*}}count is early [compile] when {{.*}}C
// CHECK-DAG: :36: error: static assertion failed{{.*}}fits a line [compile] when {{.*}}F
