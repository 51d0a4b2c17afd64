// One name is a member of the record or of an anonymous union inside it, where it shares its storage.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct value {
  int tag;
#ifdef COMPACT
  union {
#endif
    int number;
    int handle;
#ifdef COMPACT
  };
#endif
#ifdef SOURCE
  struct { int line, column; };
#endif
};
int main(void) {
  struct value value = {.number = 1};
  value.handle = 2;
#ifdef SOURCE
  value.column = 3;
  printf("%d %d ", value.line, value.column);
#endif
  printf("%d\n", value.number);
}

// CHECK: union {
// CHECK: int handle;
// CHECK: int number_1;
// CHECK: cfg_COMPACT ? value.number : value.number_1
