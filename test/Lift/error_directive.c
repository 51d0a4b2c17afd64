// #error excludes its configurations.
// RUN: %compare %s --gcc | FileCheck %s
// @features WORKERS=0..4 THREADS
#if WORKERS > 1 && !defined(THREADS)
#error "several workers need threads"
#endif
int main(void) { return WORKERS; }

// CHECK: :5: error: "several workers need threads" [error-directive] when WORKERS >= 2 && !THREADS{{$}}
