#include <stddef.h>

int slots[16];

int fetch(int key) {
  int *slot = NULL;
#ifdef CACHE
  slot = &slots[key & 15];
#endif
#ifdef PREFETCH
  /* An old bug, which the baseline holds. */
  *slot = key;
#endif
  return slot ? *slot : key;
}
