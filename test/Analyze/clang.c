// RUN: not %reconfigure --analyze --feature='[A-Z]*' --feature=SLOTS=0..100 %s --report=%t.json -- -w 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=warning:
// RUN: not grep '"exact": false' %t.json
// RUN: not %reconfigure --analyze --show-paths %s -- -DSLOTS=50 2>&1 | FileCheck %s --check-prefix=PATH

// The witness reproduces the finding.
// RUN: %clang --analyze -o /dev/null -DSLOTS=0 -DNET %s 2>&1 | FileCheck %s --check-prefix=WITNESS
// WITNESS: Dereference of null pointer (loaded from variable 'peer')

void unknown(void);
int value;

// The two tests of NET agree, whatever is called between them.
int correlated(void) {
  int *peer = 0;
#ifdef NET
  peer = &value;
#endif
  unknown();
#ifdef NET
  return *peer;
#else
  return 0;
#endif
}

// The rewritten unit has two names for the variable. The message has the user's.
long renamed(void) {
#ifdef WIDE
  static long wide;
  long *peer = &wide;
#else
  // PATH: clang.c:[[@LINE+1]]:3: note: 'peer' initialized to a null pointer value
  int *peer = 0;
#endif
#if defined(NET) || defined(USB)
  // CHECK: clang.c:[[@LINE+2]]:10: warning: Dereference of null pointer (loaded from variable 'peer') [core.NullDereference]
  // CHECK: note: when {{!WIDE && \(NET \|\| USB\)|\(NET \|\| USB\) && !WIDE}};
  return *peer;
#endif
  return 0;
}

int share(int total) {
  int users = 0;
#if SLOTS < 37
  users = 1;
#endif
  // CHECK: clang.c:[[@LINE+2]]:16: warning: Division by zero [core.DivideZero]
  // CHECK: note: when SLOTS >= 37; reproduce with {{.*}}-DSLOTS=
  return total / users;
}
