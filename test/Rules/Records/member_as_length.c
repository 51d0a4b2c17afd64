// An array whose length is a member of a record that is laid out at run time.
// RUN: %compare %s
// @options --max-layouts=1
#include <stdio.h>
struct globals {
#ifdef B
  char name[5];
#endif
#ifdef A
  long x;
#endif
  int count;
};
static struct globals one; struct globals *const all = &one;
#define G (*all)
#define count (G.count)
int main(void) {
  count = 3;
#ifdef A
  long first[count], last[count];
  printf("%zu\n", sizeof first + sizeof last);
#endif
  printf("%zu\n", (char *)&count - (char *)all);
}
