// One tag has two unrelated definitions, and is passed by value.
// RUN: %compare %s --gcc | FileCheck %s
int printf(const char *, ...);
struct lock;
static int held(const struct lock *lock);
#ifdef SMP
struct lock { int ticket, owner; };
#define LOCK_INIT {1, 1}
static int held(const struct lock *lock) { return lock->ticket != lock->owner; }
#else
struct lock {};
#define LOCK_INIT {}
static int held(const struct lock *lock) { return 2; }
#endif
struct queue { struct lock lock; int length; };
static struct queue longer(struct queue queue) { return queue.length++, queue; }
int main(void) {
  struct queue queue = longer((struct queue){LOCK_INIT, 4});
  printf("%d %d\n", held(&queue.lock), queue.length);
}

// CHECK: struct lock_1 { int ticket, owner; };
// CHECK: static struct queue_1 longer_1(struct queue_1 queue)
