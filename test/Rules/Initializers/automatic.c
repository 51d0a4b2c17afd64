// The effects in an absent aggregate's initializer do not happen, and omitted members are zero.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct limits { int soft, hard; const char *name; };
int main(void) {
#ifdef QUOTA
  const struct limits quota = {printf("soft\n"), .name = "quota"};
  char label[8] = "disk";
#endif
  struct limits files = {
#ifdef RAISED
      .hard = printf("raised\n"),
#endif
      .soft = 4};
#ifdef QUOTA
  printf("%d %d %s %s %d\n", quota.soft, quota.hard, quota.name, label, label[7]);
#endif
  printf("%d %d\n", files.soft, files.hard);
}

// CHECK: cfg_QUOTA
// CHECK: printf("soft\n")
// CHECK: cfg_RAISED
