// Each new thread starts with the configuration's initial value.
// RUN: %compare %s --gcc | FileCheck %s
// @features DEEP
// @flags -pthread
#include <pthread.h>
#include <stdio.h>
#ifdef DEEP
#define DEPTH 64
#else
#define DEPTH 8
#endif
static __thread int budget = DEPTH;
static void *spend(void *unused) {
  printf("%d\n", budget--);
  return unused;
}
int main(void) {
  pthread_t thread;
  spend(0);
  pthread_create(&thread, 0, spend, 0);
  pthread_join(thread, 0);
  spend(0);
}

// CHECK: static __thread int budget_1 = 64;
// CHECK: static __thread int budget_2 = 8;
