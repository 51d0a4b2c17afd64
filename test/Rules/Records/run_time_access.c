// Each way to use a record that is laid out at run time stays within the variant's bytes.
// RUN: %compare %s --gcc | FileCheck %s
// @features A B
// @options --max-layouts=1
// @flags -fsanitize=address,undefined -fno-sanitize-recover=all
#include <stdarg.h>
#include <stddef.h>
#include <stdio.h>
#include <stdlib.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
typedef struct { char x; IF_A(long double wide;) char y; } point;
struct shape {
  IF_A(char kind;)
  unsigned flag : 1;
#ifdef B
  int level : 30;
#endif
  volatile unsigned state : 5;
  point corners[2];
  union { int number; IF_A(double real;) };
  struct shape *next;
};
static struct shape first = {IF_A('f',) 1, .corners[1].y = 4, .next = &first};
static char *corner = &first.corners[1].y, room[sizeof(point)];
static point moved(point p) { return p.x++, p; }
static int last(int count, ...) {
  va_list all;
  va_start(all, count);
  point p = va_arg(all, point);
  va_end(all);
  return p.y;
}
static int kind_of(size_t size) {
  switch (size) {
  case sizeof(point): return 1;
  default: return 0;
  }
}
int main(void) {
  struct shape *all = calloc(2, sizeof *all), *at = all;
  point *one = malloc(sizeof *one);
  *one = (point){.x = 1, .y = 2};
  at++->corners[1] = moved((printf("%d\n", *corner), *one));
  *at = *first.next;
  at->state += 35, at->flag--;
  printf("%d %d %d\n", at->state - 4, at->flag, all->corners[1].x + moved(({ *one; })).y + last(1, *one));
  printf("%td %zu %zu %zu\n", at - all, sizeof first, offsetof(struct shape, corners[at - all].y), sizeof room);
  printf("%zu %d %d\n", _Alignof(point), kind_of(2), (int)((char *)&at->number - (char *)at));
  free(all), free(one);
}

// CHECK-NOT: caveat:
// CHECK: struct __attribute__((__may_alias__)) shape_flag_{{[0-9]+}} { unsigned flag : 1; }
// CHECK: reconfigure_move(
// CHECK: reconfigure_field(
