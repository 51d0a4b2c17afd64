// A pointer to a record also points to its first member, whichever that is.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct base { int kind; };
struct derived {
#ifdef TAGGED
  struct base tag;
#endif
  struct base base;
};
static int kind(void *object) { return ((struct base *)object)->kind; }
int main(void) {
  struct derived derived = {.base = {2}};
  printf("%d\n", kind(&derived));
}

// CHECK: struct derived_1 {
// CHECK: struct derived_2 {
