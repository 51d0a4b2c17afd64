// Errors and warnings of all configurations, each once and with its condition.
//
// RUN: not %reconfigure --check %s --report=%t.json -- -Wall > %t.out 2> %t.err
// RUN: count 0 < %t.out
// RUN: FileCheck %s --implicit-check-not=warning: --implicit-check-not=error: < %t.err
// RUN: not grep '"exact": false' %t.json

// CHECK: check.c:[[@LINE+2]]:12: warning: unused function 'resolve' [-Wunused-function]
// CHECK: note: when !DNS
static int resolve(void) { return 1; }

int connect_to(int port) {
#ifdef IPV6
  int peer6 = 6;
#endif
#ifdef DNS
  port += resolve();
#endif
#ifdef IPV6
  port += peer6;
#elif defined(DNS) && defined(TUNNEL)
  // CHECK: check.c:[[@LINE+2]]:11: error: use of undeclared identifier 'peer6'
  // CHECK: note: when !IPV6 && DNS && TUNNEL; reproduce with -DDNS -DTUNNEL{{$}}
  port += peer6;
#endif
  return port;
}

// CHECK: 1 error, 1 warning{{$}}
