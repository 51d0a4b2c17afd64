// A path that no valid configuration takes gives no alarm, in any function.
//
// RUN: %reconfigure --analyze --constraint='!IPV6 || NET' %s 2>&1 | FileCheck %s --check-prefix=VALID
// RUN: not %reconfigure --analyze %s 2>&1 | FileCheck %s
// VALID: 0 errors, 0 warnings{{$}}

int send6(int *given) {
  int *socket = 0;
#ifdef NET
  socket = given;
#endif
#ifdef IPV6
  // CHECK: model.c:[[@LINE+2]]:10: warning: Dereference of null pointer
  // CHECK: note: when !NET && IPV6;
  return *socket;
#endif
  return socket != 0;
}
