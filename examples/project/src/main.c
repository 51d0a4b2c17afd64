#include "store.h"
#include <stdio.h>

int main(void) {
  struct note note = {0};
  write_note(&note, "Buy milk");
  write_note(&note, "Buy tea");
#ifdef WITH_UNDO
  undo(&note);
#endif
#ifdef BOXED
  printf("[ %s | %u ]\n", note.text, checksum(note.text));
#else
  puts(note.text);
#endif
  return 0;
}
