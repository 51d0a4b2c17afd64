// Each analyzer, run by hand on its dialect, keeps the two tests of a feature
// together and assumes the model. Without the constraint, it finds the bug.
//
// REQUIRES: gcc, frama-c
// DEFINE: %{model} = --constraint='!IPV6 || NET'

// RUN: %reconfigure --dialect=clang %{model} %s -o %t.c
// RUN: FileCheck %s --check-prefix=CLANG < %t.c
// RUN: %clang --analyze -o /dev/null %t.c 2>&1 | count 0
// RUN: %gcc -fanalyzer -S -o /dev/null %t.c 2>&1 | count 0
// RUN: %reconfigure --dialect=clang %s -o %t.c
// RUN: %clang --analyze -o /dev/null %t.c 2>&1 | FileCheck %s
// RUN: %gcc -fanalyzer -S -o /dev/null %t.c 2>&1 | FileCheck %s
// CLANG: {{^}}extern const int cfg_NET;

// RUN: %reconfigure --dialect=frama-c %{model} %s -o %t.c
// RUN: frama-c -eva %t.c | FileCheck %s --check-prefix=EVA
// RUN: %reconfigure --dialect=frama-c %s -o %t.c
// RUN: frama-c -eva %t.c | FileCheck %s
// EVA: 0 alarms generated

void unknown(void);

int main(void) {
  int value = 0, *peer = 0;
#ifdef NET
  peer = &value;
#endif
  unknown();
#ifdef IPV6
  // CHECK: analyzers.c:[[@LINE+1]]:{{.*}} {{[Ww]}}arning:
  return *peer;
#endif
  return peer == &value;
}
