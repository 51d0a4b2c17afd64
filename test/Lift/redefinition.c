// Two declarations, labels or case values clash only where both are present.
// RUN: %compare %s --gcc | FileCheck %s
#ifdef A
static int shared = 1;
#endif
#ifdef B
static int shared = 2;
#endif
int main(int count, char **words) {
  switch (count) {
#ifdef B
  case 1:
    return 4;
#endif
#ifdef C
  case 1:
    return 5;
#endif
  }
#ifdef C
out:
#endif
  count++;
#ifdef D
out:
#endif
  return count;
}

// CHECK: redefinition of 'shared' [compile] when A && B{{$}}
// CHECK-NEXT: duplicate case value '1' [compile] when B && C{{$}}
// CHECK-NEXT: redefinition of label 'out' [compile] when C && D{{$}}
