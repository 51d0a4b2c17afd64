// A buffer on the stack, in static storage or on the heap.
// RUN: %compare %s --gcc | FileCheck %s
// @features STACK STATIC
#include <stdio.h>
#include <stdlib.h>
#ifdef STACK
#define RESERVE(name, size) char name[size]
#define RELEASE(name) ((void)0)
#elif defined(STATIC)
#define RESERVE(name, size) static char name[size]
#define RELEASE(name) ((void)0)
#else
#define RESERVE(name, size) char *name = malloc(size)
#define RELEASE(name) free(name)
#endif
int main(void) {
  RESERVE(path, 20);
  snprintf(path, 20, "%zu", sizeof path);
  puts(path);
  RELEASE(path);
}

// CHECK-DAG: {{^ *}}char path{{(_[0-9]+)?}}[20];
// CHECK-DAG: static char path{{(_[0-9]+)?}}[20];
// CHECK-DAG: char *path{{(_[0-9]+)?}} =
