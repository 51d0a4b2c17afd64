// A declaration that nothing uses need not be lifted, but its errors count.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIDE LEGACY
#include "Inputs/unused.h"
int main(void) { return 0; }

// CHECK: unused.h:5: error: unknown type name 'wide_t' [compile] when !WIDE && LEGACY{{$}}
