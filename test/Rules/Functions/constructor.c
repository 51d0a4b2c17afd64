// An optional constructor runs only in its configurations, and already sees them.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef PLUGINS
__attribute__((constructor(101))) static void load(void) {
#ifdef VERBOSE
  printf("loading\n");
#endif
  printf("loaded\n");
}
#endif
#ifdef VERBOSE
__attribute__((destructor))
#endif
static void farewell(void) { printf("bye\n"); }
int main(void) { printf("main\n"); }

// CHECK: static void load(void) {
// CHECK: if (!cfg_PLUGINS) return;
