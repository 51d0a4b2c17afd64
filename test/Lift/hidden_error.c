// An error is found although another one stands before it in some of its configurations.
// RUN: %compare %s --gcc | FileCheck %s
#ifdef FIRST
#include "no_such_header.h"
#endif
int main(void) {
#ifdef SECOND
  return undeclared;
#endif
}

// CHECK: [missing-header] when FIRST{{$}}
// CHECK: undeclared identifier 'undeclared' [compile] when {{(!FIRST && )?}}SECOND{{$}}
