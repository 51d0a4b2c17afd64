// Each of these records has its bytes or its offsets looked at, but the last is only used by its members.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#define ALT(x, y) x
#else
#define IF_A(...)
#define ALT(x, y) y
#endif
#define RECORD(name) struct name { unsigned char type; IF_A(unsigned char vlan;) unsigned char length; }
RECORD(compared); RECORD(received); RECORD(viewed); RECORD(sent); RECORD(cleared);
RECORD(spanned); RECORD(distance); RECORD(assigned); RECORD(fixed);
struct atomic { ALT(int, float) type; ALT(float, int) length; };
RECORD(unseen);
_Atomic struct atomic shared;
static int receive(const void *data) { struct received r; memcpy(&r, data, sizeof r); return r.length; }
static int view(const void *data) { const struct viewed *v = data; return v->length; }
static int second(void *data) { return ((char *)data)[1]; }
int main(void) {
  struct compared one = {1, IF_A(7,) 80}, other;
  memset(&other, 0xff, sizeof other);
  other.type = 1, IF_A(other.vlan = 7,) other.length = 80;
  struct sent sent = {1, IF_A(0,) 2};
  struct spanned spanned = {1, IF_A(2,) 3};
  memset(&spanned.type, 0, 2);
  struct distance d;
  char text[8] = "";
  memset(text, 'x', sizeof(struct cleared));
  size_t size;
  struct assigned *assigned = malloc(size = sizeof *assigned);
  struct fixed *fixed = malloc(6);
  fixed[ALT(1, 2)].length = 1;
  struct atomic value = shared;
  struct unseen first = {0}, *unseen = &first, copy = *unseen;
  printf("%d %d %d %d\n", !memcmp(&one, &other, sizeof one), receive("\1\2\3"), view("\1\2\3"), second(&sent));
  printf("%d %s %d %zu %d\n", spanned.length, text, (int)(&d.length - &d.type), size, (int)value.length + copy.length);
  free(assigned), free(fixed);
}

// CHECK: struct compared_2
// CHECK: struct received_2
// CHECK: struct viewed_2
// CHECK: struct sent_2
// CHECK: struct cleared_2
// CHECK: struct spanned_2
// CHECK: struct distance_2
// CHECK: struct assigned_2
// CHECK: struct fixed_2
// CHECK: struct atomic_2
// CHECK-NOT: unseen_
