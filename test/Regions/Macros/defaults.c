// A macro that the source gives a default is no feature, however the test is written.
// RUN: %reconfigure --list-features %s | FileCheck %s
#if !defined TABLE_SIZE || defined __DOXYGEN__
#define TABLE_SIZE 10
#endif
#if !defined(CHECKSUM) || defined __DOXYGEN__
#define CHECKSUM 1
#endif
#if defined(BIG) && !defined(QUEUE)
#define QUEUE 64
#endif
#if defined(BIG) && !defined(NET)
#define NET
#endif
int table[TABLE_SIZE + CHECKSUM];

// CHECK:      BIG boolean
// CHECK-NEXT: NET boolean
// CHECK-NEXT: CHECKSUM fixed the source gives it a default
// CHECK-NEXT: QUEUE fixed the source gives it a default
// CHECK-NEXT: TABLE_SIZE fixed the source gives it a default
