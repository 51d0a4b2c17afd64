// REQUIRES: gcc
// RUN: not %reconfigure --analyze=gcc %s -- -w 2>&1 | FileCheck %s --implicit-check-not=warning:

#include <stdlib.h>

void release(void) {
  char *buffer = malloc(4);
#ifdef EAGER
  free(buffer);
#endif
#ifndef POOL
  // CHECK: gcc.c:[[@LINE+2]]:3: warning: double-'free' of 'buffer' [-Wanalyzer-double-free]
  // CHECK: note: when EAGER && !POOL;
  free(buffer);
#endif
  // CHECK: gcc.c:[[@LINE+2]]:1: warning: leak of 'buffer' [-Wanalyzer-malloc-leak]
  // CHECK: note: when !EAGER && POOL;
}
