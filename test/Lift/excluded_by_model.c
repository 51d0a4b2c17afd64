// An error that only invalid configurations have is no finding.
// RUN: %compare %s --gcc | FileCheck %s
// @features TLS AUDIT
// @constraint !AUDIT || TLS
#ifdef TLS
static int sessions = 2;
#endif
int main(void) {
#ifdef AUDIT
  return sessions;
#endif
}

// CHECK-NOT: finding:
// CHECK: return sessions;
