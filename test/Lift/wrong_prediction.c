// The error depends on a layout, of which there are too many to show Clang, so it is first predicted too widely. The
// source says so, and more parses follow.
// RUN: not %reconfigure --check %s 2>&1 | FileCheck %s --implicit-check-not="not lifted"
struct packet {
#ifdef A
  char a;
#endif
#ifdef B
  char b;
#endif
#ifdef C
  char c;
#endif
#ifdef D
  char d;
#endif
#ifdef LARGE
  char large[64];
#endif
  char last;
};
int main(void) {
#ifdef CHECKED
  // CHECK: :[[@LINE+2]]:{{.*}} error: 'fits' declared as an array with a negative size
  // CHECK: note: when LARGE && CHECKED;
  char fits[sizeof(struct packet) > 32 ? -1 : 1];
#endif
  return 0;
}
