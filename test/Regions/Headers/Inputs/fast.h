#define BACKEND "fast"
static int latency(void) { return 1; }
