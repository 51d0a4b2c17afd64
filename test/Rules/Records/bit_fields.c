// Widths and signs vary, and values wrap as they do in each variant.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
#ifdef MANY
#define ID_BITS 12
#else
#define ID_BITS 4
#endif
struct task {
  unsigned id : ID_BITS;
#ifdef NICE
  signed priority : 3;
  unsigned : 0;
#else
  unsigned priority : 3;
#endif
};
int main(void) {
  struct task task = {15, 3};
  task.id++;
  task.priority++;
  printf("%d %d\n", task.id, task.priority);
}

// CHECK: unsigned id{{(_[0-9]+)?}} : 12;
// CHECK: unsigned id{{(_[0-9]+)?}} : 4;
// CHECK: cfg_MANY ? task.id{{(_[0-9]+)?}}++ : task.id{{(_[0-9]+)?}}++
