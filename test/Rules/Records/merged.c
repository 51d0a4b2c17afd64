// The members are only used by name, so there is one record with every member.
// RUN: %compare %s --gcc | FileCheck %s
// @features IPV6 TLS STATS
// @max-parses 6
#include <stdio.h>
struct peer {
  int port;
#ifdef IPV6
  int scope;
#endif
#ifdef TLS
  const char *cipher;
#endif
#ifdef STATS
  long bytes;
#endif
  struct peer *next;
};
int main(void) {
  struct peer all[2] = {0}, *peer = all + sizeof all / sizeof *all - 1;
  peer->next = peer;
#ifdef TLS
  peer->cipher = "none";
  puts(peer->next->cipher);
#endif
  printf("%d\n", peer->next->port);
}

// CHECK-NOT: caveat:
// CHECK: struct peer {
// CHECK-NEXT: int port;
// CHECK-NEXT: int scope;
// CHECK-NEXT: const char *cipher;
// CHECK-NEXT: long bytes;
// CHECK: peer->next = peer;
