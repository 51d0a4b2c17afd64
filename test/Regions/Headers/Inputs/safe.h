#define BACKEND "safe"
static long latency(void) { return 9; }
