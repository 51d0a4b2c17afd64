#include "greet.h"
#ifndef FRENCH
const char *greeting(void) { return "hello"; }
#endif
