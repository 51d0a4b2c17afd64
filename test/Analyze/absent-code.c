// What is wrong only for lack of other code, and so in no rewritten program.
//
// RUN: not %reconfigure --analyze %s -- -Wall 2>&1 | FileCheck %s

int work(int);

int unused(void) {
  // CHECK: absent-code.c:[[@LINE+2]]:7: warning: unused variable 'retries'
  // CHECK: note: when !FAST && !SAFE;
  int retries = 3;
#ifdef FAST
  work(retries);
#endif
#ifdef SAFE
  work(retries);
#endif
  return 0;
}

int unset(void) {
  int status;
#ifdef FAST
  status = work(1);
#endif
#ifdef LOG
  // CHECK: absent-code.c:[[@LINE+2]]:8: warning: variable 'status' is uninitialized when used here
  // CHECK: note: when !FAST && LOG;
  work(status);
#endif
  return 0;
}

int stored(int size) {
#ifdef SAFE
  // CHECK: absent-code.c:[[@LINE+2]]:3: warning: Value stored to 'size' is never read [deadcode.DeadStores]
  // CHECK: note: when SAFE && !LOG;
  size = work(size);
#endif
#ifdef LOG
  work(size);
#endif
  return 0;
}
