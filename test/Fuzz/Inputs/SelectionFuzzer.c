// The input is the value of RECONFIGURE or, after an @, the text of the file.
#include "rewritten.c"

#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/uio.h>

// The linker sends libFuzzer's own calls to the wrappers too.
static _Thread_local int reading;
static FILE *file;
static jmp_buf refusal;

_Noreturn void __real__Exit(int);
ssize_t __real_writev(int, const struct iovec *, int);
FILE *__real_fopen(const char *, const char *);
int __real_fclose(FILE *);

void __wrap__Exit(int status) {
  if (!reading)
    __real__Exit(status);
  if (status != 125)
    abort();
  longjmp(refusal, 1);
}
ssize_t __wrap_writev(int to, const struct iovec *parts, int count) {
  return reading ? 0 : __real_writev(to, parts, count);
}
FILE *__wrap_fopen(const char *path, const char *mode) { return reading ? file : __real_fopen(path, mode); }
int __wrap_fclose(FILE *stream) { return reading ? 0 : __real_fclose(stream); }

int LLVMFuzzerTestOneInput(const char *data, size_t size) {
  char *text = calloc(size + 1, 1);
  memcpy(text, data, size);
  file = *text == '@' ? fmemopen(text + 1, size - 1, "r") : NULL;
  reading = 1;
  if (!setjmp(refusal))
    reconfigure_read(text);
  reading = 0;
  if (cfg_NET < 0 || cfg_NET > 1 || cfg_LEVEL < 1 || cfg_LEVEL > 5 || llabs(cfg_OFFSET) > 9000000000)
    abort();
  if (file)
    fclose(file);
  free(text);
  return 0;
}
