// offsetof stays true to the record that the output has, and a flexible member stays last.
// RUN: %compare %s --gcc | FileCheck %s
// @features OWNER NAMED
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#define container_of(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
struct link { struct link *next; };
struct job {
  int id;
#ifdef OWNER
  long owner;
#endif
  struct link link;
#ifdef NAMED
  char name[];
#else
  int codes[];
#endif
};
int main(void) {
  struct job *job = calloc(1, sizeof *job + 8);
  struct link *link = &job->link;
  job->id = 7;
#ifdef NAMED
  job->name[7] = 1;
#else
  job->codes[1] = 1;
#endif
  printf("%d\n", container_of(link, struct job, link)->id);
  free(job);
}

// CHECK: char name[];
// CHECK-NEXT: };
// CHECK: int codes[];
// CHECK-NEXT: };
// CHECK: offsetof(struct job{{(_[0-9]+)?}}, link)
