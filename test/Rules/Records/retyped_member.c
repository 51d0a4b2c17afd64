// A member has a copy for each type, and each use picks one.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct file {
#ifdef LARGE
  long long size;
#else
  unsigned short size;
#endif
  int mode;
};
static void grow(struct file *file) { file->size += 40000; }
int main(void) {
  struct file file = {.size = 40000, .mode = 6};
  grow(&file);
  printf("%lld %d\n", (long long)file.size, file.mode);
}

// CHECK: struct file {
// CHECK-NEXT: long long size{{(_[0-9]+)?}};
// CHECK-NEXT: unsigned short size{{(_[0-9]+)?}};
// CHECK: static void grow(struct file *file)
