// For utils/mutants.py: initializers, records and scopes, as densely as can be.
typedef unsigned long size_t;
enum color { RED, GREEN = 4, BLUE, COUNT };
struct point { int x; long y; const char *name; };
union value { int i; double d; struct point p; };
struct box { struct point lo, hi; union { int a; float b; }; unsigned bits : 3; char tag[4]; int tail[]; };
typedef struct point point;
typedef int (*handler)(point *, int);
static int table[COUNT] = { [RED] = 1, 2, [BLUE] = 3 };
static const point origin = { 0, 0, "origin" };
static struct box unit = { { 1, 2, "a" }, .hi = { .y = 1, "b" }, .bits = 2, "abc" };
static point pts[] = { 1, 2, "x", 3, 4, "y" };
extern int shared;
int shared = 3;
static int *where = &shared;
static void done(int *p) { *p = 0; }
static int run(point *p, int n);
static handler h = run;
_Static_assert(sizeof(point) > 8 && BLUE == 5, "big");
static int run(point *p, int n) {
  point q = *p;
  union value v = (union value)1.5;
  int k = 2;
  if (n > 2) goto out;
  q = (point){ n, 2, "lit" };
  { int g __attribute__((cleanup(done))) = 1; char buf[n]; buf[0] = g; k++; }
  switch (n) { case RED: k = 1; break; case GREEN: case 7: { int z = 1; k = z; } default: k--; }
  for (int i = 0; i < n; i++) { if (i) continue; else break; }
  do { k += table[k]; } while (k < 3);
  v.p = q; unit.a = v.i; unit.bits = 1; where = &k;
  int len = 3;
  char w[4];
out:
  return h(&q, k) + ({ int t = k; t; }) + _Generic(k, int: 1, long: 2) + (int)sizeof(pts) + origin.x + (&pts[1])->x;
}
