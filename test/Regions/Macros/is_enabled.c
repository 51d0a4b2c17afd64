// Linux's test for an option, in C and in #if. No conditional names the features.
// RUN: %compare %s --gcc | FileCheck %s
// @features CONFIG_SWAP CONFIG_NET CONFIG_NET_MODULE
int printf(const char *, ...);
#define MARK_1 0,
#define SECOND(first, second, ...) second
#define PICK(marked) SECOND(marked 1, 0)
#define MARKED(value) PICK(MARK_##value)
#define IS_SET(option) MARKED(option)
#define IS_ENABLED(option) (IS_SET(option) || IS_SET(option##_MODULE))
int main(void) {
  if (IS_ENABLED(CONFIG_SWAP))
    printf("swap\n");
#if IS_ENABLED(CONFIG_NET)
  printf("net %d\n", IS_SET(CONFIG_NET));
#endif
}

// CHECK: if ({{.*}}cfg_CONFIG_SWAP
// CHECK: if (cfg_CONFIG_NET || cfg_CONFIG_NET_MODULE) {
