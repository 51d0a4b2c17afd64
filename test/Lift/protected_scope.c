// No jump may enter the scope of a cleanup or of a variable-length array, or a statement expression. An indirect one
// may not leave a cleanup's either.
// RUN: not %reconfigure --check %s -- -w 2>&1 | FileCheck %s --implicit-check-not=error: --implicit-check-not=lifted
static void done(int *p) {}

int cleanup(int n) {
  // CHECK: :[[@LINE+2]]:{{.*}} error: cannot jump from this goto statement to its label
  // CHECK: note: {{(at least )?}}when LOCK;
  if (n) goto out;
  int lock
#ifdef LOCK
      __attribute__((cleanup(done)))
#endif
      = 1;
out:
  return 0;
}

#ifdef DYNAMIC
#define LENGTH n
#else
#define LENGTH 8
#endif
int array(int n) {
#ifndef LATE
  // CHECK: :[[@LINE+2]]:{{.*}} error: cannot jump from this goto statement to its label
  // CHECK: note: {{(at least )?}}when DYNAMIC && !LATE;
  if (n) goto out;
#endif
  char line[LENGTH];
  if (n) goto out;
out:
  return sizeof line;
}

int cases(int n) {
  switch (n) {
  case 0:;
#ifdef ROWS
    typedef int row[n];
#endif
#ifndef SHORT
  // CHECK: :[[@LINE+2]]:{{.*}} error: cannot jump from switch statement to this case label
  // CHECK: note: {{(at least )?}}when ROWS && !SHORT;
  case 1:
#endif
    return 1;
  }
  return 0;
}

int indirect(int n) {
  void *to = &&out;
  {
#ifdef GUARD
    int guard __attribute__((cleanup(done)));
#endif
#ifndef DIRECT
    // CHECK: :[[@LINE+2]]:{{.*}} error: cannot jump from this indirect goto statement
    // CHECK: note: {{(at least )?}}when GUARD && !DIRECT;
    goto *to;
#else
    goto out;
#endif
  }
out:
  return 0;
}

int inside(int n) {
#ifdef ENTER
  // CHECK: :[[@LINE+2]]:{{.*}} error: cannot jump from this goto statement to its label
  // CHECK: note: {{(at least )?}}when ENTER && !PLAIN;
  goto in;
#endif
#ifdef PLAIN
in:
  return n;
#else
  return ({ in: n; });
#endif
}
