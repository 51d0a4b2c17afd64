// Each choice forks once for each value, and a failed assumption ends its branch.
#include <sys/wait.h>
#include <unistd.h>

static int choose(void) {
  for (int value = -1; value <= 3; value++) {
    if (fork() == 0)
      return value;
    wait(0);
  }
  _exit(0);
}

int __VERIFIER_nondet_int(void) { return choose(); }
void abort(void) { _exit(0); }

int __llbmc_nondef_int(void) { return choose(); }
void __llbmc_assume(int holds) {
  if (!holds)
    _exit(0);
}
