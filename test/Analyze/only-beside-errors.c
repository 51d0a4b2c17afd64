// After an error Clang warns of the dead arm of ?:. No configuration that compiles has that warning.
// RUN: not %reconfigure --check --feature=AS_DLL --feature=NARROW %s 2>&1 | FileCheck %s --implicit-check-not=warning:
#ifdef AS_DLL
// CHECK: :[[@LINE+1]]:{{.*}} error: '__declspec' attributes are not enabled
__declspec(dllexport) int version;
#endif
#ifdef NARROW
typedef unsigned count_t;
#else
typedef unsigned long count_t;
#endif
void take(count_t);
void f(void) { take(sizeof(count_t) < sizeof(long) ? 0x7fffffffUL : ~0UL); }

#ifdef NARROW
// CHECK: :[[@LINE+2]]:{{.*}} warning: implicit conversion from 'int' to 'char' changes value
// CHECK: note: when NARROW;
char c = 300;
#endif
