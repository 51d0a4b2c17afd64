// Every HAS_ is mentioned before any USES_. In that order, the union of the 32 errors has 2^32 nodes.
// RUN: %python %S/Inputs/optional_members.py 32 > %t.c
// RUN: not %reconfigure --check %t.c 2>&1 | FileCheck %s
// CHECK: error: no member named 'm0'
// CHECK: when {{!HAS_0 && USES_0|USES_0 && !HAS_0}};
// CHECK: error: no member named 'm31'
// CHECK: when {{!HAS_31 && USES_31|USES_31 && !HAS_31}};
// CHECK: varied: 64 features
// CHECK-NEXT: 32 errors, 0 warnings
