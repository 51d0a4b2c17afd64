// A header that does not exist is a finding for the configurations that include it.
// RUN: %compare %s --gcc | FileCheck %s
// @features VENDOR PROBE
#ifdef VENDOR
#include <vendor/no_such_sdk.h>
#endif
#if defined(PROBE) && __has_include("no_such_file.h")
#include "no_such_file.h"
#endif
int main(void) {
#ifdef PROBE
  return 1;
#endif
}

// CHECK: error: 'vendor/no_such_sdk.h' file not found [missing-header] when VENDOR{{$}}
// CHECK-NOT: finding:
// CHECK: if (cfg_PROBE) {
