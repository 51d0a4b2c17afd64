// The value that is parsed for a wide integer tends to be round, and an error may need one that is not.
// RUN: %status 1 %reconfigure --check %s --feature=SLACK=4..924 --feature=STRICT 2>&1 | FileCheck %s
// CHECK: wide_values.c:[[#@LINE+9]]:{{[0-9]+}}: error: 'check' declared as an array with a negative size
// CHECK: note: at least when SLACK == {{[0-9]*[13579]}} && STRICT; reproduce with
// CHECK: not covered: errors that only some values of a widely varying constant give
// CHECK: 1 error, 0 warnings

// RUN: %reconfigure --check %s --feature=SLACK=4..924 --fix=STRICT 2>&1 | FileCheck %s --check-prefix=CLEAN
// CLEAN: 0 errors, 0 warnings
struct packet { int kind; char slack[SLACK]; };
#ifdef STRICT
char check[sizeof(struct packet) - SLACK == 4 ? 1 : -1];
#endif
int room(void) { return sizeof(struct packet); }
