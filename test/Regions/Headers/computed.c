// The name of the header comes from a macro that varies.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef FAST
#define BACKEND_HEADER "Inputs/fast.h"
#else
#define BACKEND_HEADER "Inputs/safe.h"
#endif
#include BACKEND_HEADER
int main(void) { printf("%s %d\n", BACKEND, (int)latency()); }

// CHECK-DAG: static int latency{{(_[0-9]+)?}}(void)
// CHECK-DAG: static long latency{{(_[0-9]+)?}}(void)
// CHECK: cfg_FAST ? "{{fast|safe}}" : "{{fast|safe}}"
