#ifndef GUARDED_H
#define GUARDED_H
struct point { int x, y; };
static int origin_uses;
#endif
