#include "store.h"

void write_note(struct note *note, const char *text) {
#ifdef WITH_HISTORY
  note->earlier = note->text;
#endif
  note->text = text;
#ifdef WITH_CHECKSUM
  note->sum = checksum(text);
#endif
}

#ifdef WITH_UNDO
void undo(struct note *note) { write_note(note, note->earlier); }
#endif
