// The calls of one undeclared function are one warning, unless that would lose a configuration.
// RUN: not %reconfigure --check --show-paths %s -- -std=gnu89 -Wimplicit-function-declaration 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=warning:
#ifdef POOL
int take(void);
#endif

#ifdef LOG
// CHECK: :[[@LINE+1]]:{{.*}} warning: implicit declaration of function 'take'
int first(void) { return take(); }
// CHECK: :[[@LINE+2]]:{{.*}} note: implicit declaration of function 'take'
// CHECK: note: when !POOL && LOG;
int second(void) { return take(); }
#else
// CHECK: :[[@LINE+2]]:{{.*}} warning: implicit declaration of function 'take'
// CHECK: note: when !POOL && !LOG;
int third(void) { return take(); }
#endif
