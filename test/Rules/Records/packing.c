// An attribute or a pragma changes the layout with no change in the members.
// RUN: %compare %s --gcc | FileCheck %s
// @features WIRE
int printf(const char *, ...);
#ifdef WIRE
#define PACKED __attribute__((packed))
#else
#define PACKED
#endif
struct PACKED request { char kind; int id; };
#ifdef WIRE
#pragma pack(push, 2)
#endif
struct reply { char kind; long id; };
#ifdef WIRE
#pragma pack(pop)
#endif
struct local { char kind; long id; };
int main(void) { printf("%zu %zu %zu\n", sizeof(struct request), sizeof(struct reply), sizeof(struct local)); }

// CHECK: __attribute__((packed)) request_
// CHECK: #pragma pack(push, 2)
// CHECK-NEXT: struct reply_
// CHECK: #pragma pack(pop)
// CHECK: struct local {
