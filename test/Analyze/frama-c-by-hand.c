// Eva knows printf and assert only from its own headers.
//
// REQUIRES: frama-c
// RUN: not %reconfigure --analyze=frama-c %s 2>&1 | FileCheck %s

int printf(const char *, ...);
void __assert_fail(const char *, const char *, unsigned, const char *);

int main(void) {
  char name[4];
#ifdef NAMED
  name[0] = 0;
#endif
  // CHECK: frama-c-by-hand.c:[[@LINE+2]]: warning: function printf: precondition valid_read_string(param0) may not hold
  // CHECK: note: when !NAMED;
  printf("%s", name);
#ifdef GIVE_UP
  // CHECK: frama-c-by-hand.c:[[@LINE+2]]: warning: assertion can fail
  // CHECK: note: when NAMED && GIVE_UP;
  __assert_fail("0", "", 0, "");
#endif
  return 0;
}
