#ifdef FRENCH
const char *greeting(void) { return "bonjour"; }
#endif
