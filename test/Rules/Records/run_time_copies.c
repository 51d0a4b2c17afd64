// What a layout at run time cannot do gives the record copies, past --max-layouts.
// RUN: %compare %s --gcc | FileCheck %s
// @options --max-layouts=1
int printf(const char *, ...);
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
#define RECORD(name) struct name { char first; IF_A(long extra;) char last; }
RECORD(threaded); RECORD(flat); RECORD(literal); RECORD(plain);
static __thread struct threaded threaded = {.last = 1};
static struct flat flat[] = {1, IF_A(2,) 3};
static struct literal *literal = &(struct literal){.last = 5};
static struct plain plain = {.last = 7};
int main(void) {
  printf("%d %d %d %d\n", threaded.last, flat->last, literal->last, plain.last);
  printf("%zu\n", sizeof threaded + sizeof flat + sizeof *literal + sizeof plain);
}

// CHECK-NOT: caveat:
// CHECK: struct threaded_2
// CHECK: struct flat_2
// CHECK: struct literal_2
// CHECK: struct plain {{.*}}reconfigure_bytes[24]
