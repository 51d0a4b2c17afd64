// A member may share its name with a macro, also where a rule spells the name itself.
// RUN: %compare %s
// @options --max-layouts=1
#include <stdio.h>
#include <stdlib.h>
struct entry {
#ifdef A
  long stamp;
#endif
  int id;
#ifdef B
  unsigned flag : 3;
#endif
};
struct globals {
#ifdef B
  char name[5];
#endif
  struct entry entries[3];
  int count;
};
static struct globals *all;
static struct globals first = {
#ifdef A
    .count = 2,
#endif
    .entries[1].id = 7};
#define entries (all->entries)
#define count (all->count)
static struct globals second = {
#ifdef B
    "name",
#endif
    {[2] = {.id = 4}}, 3};
int main(void) {
  all = calloc(1, sizeof *all);
  entries[2].id = 5;
  printf("%d %d %zu\n", entries[2].id, count, (char *)&entries[2].id - (char *)all);
  all = &first;
  printf("%d %d\n", entries[1].id, count);
  all = &second;
  printf("%d %d\n", entries[2].id, count);
}
