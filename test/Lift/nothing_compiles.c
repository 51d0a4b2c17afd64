// A unit that compiles in no configuration fails, with each cause.
// RUN: %compare %s --never-runs --gcc | FileCheck %s
int main(void) {
#ifdef LEFT
  return left;
#else
  return right;
#endif
}

// CHECK: undeclared identifier 'left' [compile] when LEFT{{$}}
// CHECK-NEXT: undeclared identifier 'right' [compile] when !LEFT{{$}}
