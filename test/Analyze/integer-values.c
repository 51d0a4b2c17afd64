// Each value of a small range is tried, also where only a region reads it.
// RUN: %status 1 %reconfigure --analyze --feature=L=0..12 --feature=A %s 2>&1 | FileCheck %s

int table[4];

int divide(int x) {
  int d = L - 3;
  // CHECK: :[[@LINE+2]]:{{.*}} warning: Division by zero [core.DivideZero]
  // CHECK: note: when L == 3;
  return x / d;
}

int look(void) {
#ifdef A
  // CHECK: :[[@LINE+2]]:{{.*}} warning: array index 9 is past the end
  // CHECK: note: when {{A && L == 10|L == 10 && A}};
  return table[L == 10 ? 9 : 0];
#else
  // CHECK: :[[@LINE+2]]:{{.*}} warning: array index 8 is past the end
  // CHECK: note: when {{!A && L == 5|L == 5 && !A}};
  return table[L == 5 ? 8 : 0];
#endif
}
// CHECK: 0 errors, 3 warnings
