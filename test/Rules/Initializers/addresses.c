// Static objects that point at each other, at themselves, and into an array whose length varies.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct node { const struct node *next; int *slot; };
#ifdef BIG
static int pool[8];
#else
static int pool[2];
#endif
static const struct node head;
#ifdef MIDDLE
static const struct node middle = {&head, pool};
#define AFTER_HEAD middle
#else
#define AFTER_HEAD head
#endif
static const struct node head = {&AFTER_HEAD, pool + sizeof pool / sizeof *pool};
int main(void) { printf("%d %td\n", head.next == &head, head.next->slot - pool); }

// CHECK-DAG: node middle_1 = {&head_
// CHECK-DAG: node middle_2 = {&head_
