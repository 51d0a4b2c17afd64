// The bytes of a record are read through a cast and through memcpy.
// RUN: %compare %s --gcc | FileCheck %s
// @features FLAGS
#include <stdio.h>
#include <string.h>
struct header {
  unsigned char version;
#ifdef FLAGS
  unsigned char flags;
#endif
  unsigned char length;
};
struct trailer {
#ifdef FLAGS
  unsigned char flags;
#endif
  unsigned char sum;
};
int main(void) {
  static const unsigned char wire[8] = {1, 2, 3, 4};
  struct trailer trailer;
  memcpy(&trailer, wire, sizeof trailer);
  printf("%d %d\n", ((const struct header *)wire)->length, trailer.sum);
}

// CHECK: struct header_1 {
// CHECK: struct header_2 {
// CHECK: struct trailer_1 {
// CHECK: struct trailer_2 {
