// The errors that one missing declaration causes are one finding, unless that would lose a configuration.
// RUN: not %reconfigure --check --show-paths %s -- -w 2>&1 | FileCheck %s --implicit-check-not=error:
#ifdef POOL
char *take(void);
struct pool { int size; };
#endif
#ifndef QUIET
int level;
#endif

char *first(void) {
#ifdef EAGER
  take();
#endif
  return 0;
}
// It has the widest condition. That an int is no pointer is not said.
// CHECK: :[[@LINE+3]]:{{.*}} error: call to undeclared function 'take'
// CHECK: :13:3: note: call to undeclared function 'take'
// CHECK: note: when !POOL;
char *second(void) { char *p; p = take(); return p; }
char *third(void) { char *p = take(); return p; }

// CHECK: :[[@LINE+2]]:{{.*}} error: incomplete definition of type 'struct pool'
struct pool;
int size(struct pool *p) { return p->size; }
unsigned long bytes(void) { return sizeof(struct pool); }

#ifdef LOG
// CHECK: :[[@LINE+2]]:{{.*}} error: use of undeclared identifier 'level'
// CHECK: note: when QUIET && LOG;
int logs(void) { return level; }
#endif
#ifdef TRACE
// CHECK: :[[@LINE+2]]:{{.*}} error: use of undeclared identifier 'level'
// CHECK: note: when QUIET && TRACE;
int traces(void) { return level; }
#endif

// Two locals are two declarations.
int one(void) {
#ifdef LOCAL
  int n = 1;
#endif
  // CHECK: :[[@LINE+1]]:{{.*}} error: use of undeclared identifier 'n'
  return n;
}
int two(void) {
#ifdef LOCAL
  int n = 2;
#endif
  // CHECK: :[[@LINE+1]]:{{.*}} error: use of undeclared identifier 'n'
  return n;
}
