// A static object has its configuration's value from the start, and another may hold its address.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef SECURE
#define PORT 443
#else
#define PORT 80
#endif
static const int port = PORT;
static const int *const chosen = &port;
static int next(void) {
  static int last = PORT + 1;
  return last++;
}
int main(void) {
  next();
  printf("%d %d\n", *chosen, next());
}

// CHECK: static const int port_1 = 443;
// CHECK: static const int port_2 = 80;
// CHECK: chosen_1 = &port_1;
// CHECK: chosen_2 = &port_2;
