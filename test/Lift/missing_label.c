// A jump needs its label.
// RUN: %compare %s --gcc | FileCheck %s
int main(void) {
#ifdef CHECK
  goto fail;
#endif
  return 0;
#ifdef CLEANUP
fail:
  return 1;
#endif
}

// CHECK: :5: error: use of undeclared label 'fail' [compile] when CHECK && !CLEANUP{{$}}
