// A label is converted to the promoted type of the controlling expression, which varies.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef WIDE
typedef long code;
#else
typedef unsigned code;
#endif
int main(void) {
  code value = 0xffffffff;
  switch (value) {
  case -1:
    printf("all ones\n");
    break;
  default:
    printf("positive\n");
  }
}

// CHECK: if (cfg_WIDE) {
// CHECK: switch (value{{(_[0-9]+)?}}) {
// CHECK: switch (value{{(_[0-9]+)?}}) {
