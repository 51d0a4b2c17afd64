// A record can be assigned only where it has no const member, at any depth. Each variant that can still runs.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
struct key {
  int id;
#ifdef A
  const int serial;
#endif
};
struct entry {
  struct key key;
#ifdef B
  const char tag[2];
#endif
};
int main(void) {
  struct key a = {1}, b = {2};
  struct entry x = {{3}}, y = {{4}};
#ifndef A
  a = b;
#endif
#ifdef COPY
  // CHECK: :[[@LINE+1]]: error: cannot assign to variable 'x' with {{.*}} when (A || B) && COPY{{$}}
  x = y;
#endif
  printf("%d %d\n", a.id + b.id, x.key.id + y.key.id);
}
