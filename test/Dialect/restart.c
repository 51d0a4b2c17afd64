// A program that starts itself again without an environment keeps its configuration.
// RUN: %reconfigure %s --feature=A --feature=LEVEL=-2..9 -o %t.c && %clang %t.c -o %t
// RUN: env RECONFIGURE=A,LEVEL=7 %t | FileCheck %s
// CHECK: A 7
// CHECK-NEXT: A 7
//
// It stops if the configuration is too large to hand on.
// RUN: %reconfigure %s --feature=A --feature=LEVEL=0..999999999999999 -o %t.c && %clang %t.c -o %t
// RUN: %status 125 env RECONFIGURE=A,LEVEL=999999999999999 %t 2>&1 | grep "it is not set, but was"
#include <stdio.h>
#include <unistd.h>
int main(int count, char **words) {
#ifdef A
  printf("A ");
#endif
#if LEVEL > 5
  printf("%ld\n", (long)LEVEL);
#endif
  fflush(stdout);
  if (count == 1)
    execve(words[0], (char *[]){words[0], "again", 0}, (char *[]){0});
}
