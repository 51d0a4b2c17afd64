// The rewritten function has too many paths. Five features give 32 forms, which are each analyzed; six need more effort.
// DEFINE: %{analyze} = %reconfigure --analyze --analyzer-arg=clang=-analyzer-config \
// DEFINE:   --analyzer-arg=clang=max-nodes=300 %s
// RUN: %{analyze} --fix=F 2>&1 | FileCheck %s --check-prefix=SEEN
// RUN: not %{analyze} 2>&1 | FileCheck %s --check-prefix=SAMPLED
// RUN: %{analyze} --effort=2 2>&1 | FileCheck %s --check-prefix=SEEN

// SEEN: 0 errors, 0 warnings{{$}}
// SAMPLED: remark: clang ran out of budget before it had seen all paths from 'sum'

int sum(void) {
  int total = 0;
#ifdef A
  total += 1;
#endif
#ifdef B
  total += 2;
#endif
#ifdef C
  total += 4;
#endif
#ifdef D
  total += 8;
#endif
#ifdef E
  total += 16;
#endif
#ifdef F
  total += 32;
#endif
  return total;
}
