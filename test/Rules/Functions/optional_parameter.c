// An optional parameter, passed on by macros as interpreters do with their state.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef REENTRANT
#define STATE_PARAMETER int *state,
#define STATE state,
#else
#define STATE_PARAMETER
#define STATE
static int shared, *state = &shared;
#endif
static void push(STATE_PARAMETER int value) { *state = *state * 10 + value; }
static void push_twice(STATE_PARAMETER int value) {
  push(STATE value);
  push(STATE value + 1);
}
int main(void) {
#ifdef REENTRANT
  int own = 9, *state = &own;
#endif
  push_twice(STATE 1);
  printf("%d\n", *state);
}

// CHECK: static void push_twice_{{[12]}}(int *state, int value) {
// CHECK-NEXT: push_{{[12]}}(state, value);
