// A check that has not tried every value of a constant says so.
// RUN: %reconfigure --check %s --feature=SLACK=0..924 --fail-on=never 2>&1 | FileCheck %s
struct packet {
  int cookie;
  // CHECK: not covered: errors that only some values {{.*}} at wide-constant.c:[[@LINE+1]]
  char options[308 + SLACK];
};
char padding_is_absent[sizeof(struct packet) - SLACK == 312 ? 1 : -1];
