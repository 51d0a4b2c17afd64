// A function, an empty inline function or a macro, by configuration. Only the macro drops its argument.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef TRACE
void trace(int event) { printf("event %d\n", event); }
#elif defined(TYPED)
static inline void trace(int event) {}
#else
#define trace(event) do { } while (0)
#endif
int main(void) {
  int events = 0;
  trace(++events);
  return events;
}

// CHECK: void trace(int event)
// CHECK: static inline void trace_1(int event) {}
// CHECK: cfg_TRACE ? trace(++events) : trace_1(++events)
