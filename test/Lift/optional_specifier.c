// A specifier that only a later parse sees stands before an object of a record that is copied for its packing.
// RUN: %compare %s --gcc | FileCheck %s
// @features PRIVATE WIRE
static int scale(
#if !defined(PRIVATE) && WIRE
    unsigned short
#else
    unsigned short
#endif
        n) {
  return n;
}
#ifdef WIRE
#pragma pack(push, 2)
#endif
typedef struct {
  unsigned length;
} header;
#ifdef PRIVATE
static
#endif
header last = {1};
int main(void) {
#ifdef PRIVATE
  short spare;
#endif
  return last.length ^= 2;
}

// CHECK: uncovered: 0
// CHECK: static
// CHECK: header{{(_[0-9]+)?}} last
