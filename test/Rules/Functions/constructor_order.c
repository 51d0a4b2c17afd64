// Constructors run in the order of the variant's definitions.
// RUN: %compare %s --gcc | FileCheck %s
#include <stdio.h>
#ifdef A
#define IF_A(...) __VA_ARGS__
#else
#define IF_A(...)
#endif
IF_A(__attribute__((constructor)) static void setup(void) { __label__ out; goto out; out: puts("early"); })
__attribute__((constructor)) static void other(void) { puts("other"); }
#ifndef A
__attribute__((constructor)) static void setup(void) { puts("late"); }
#endif
int main(void) {}

// CHECK: setup_{{[12]}}(void)
// CHECK: other(void)
// CHECK: setup_{{[12]}}(void)
