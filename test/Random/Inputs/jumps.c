// For utils/mutants.py: declarations, constants and jumps, as densely as can be.
struct node;
typedef struct node node;
struct list { node *head; int count; };
struct node { node *next; int key; char data[8]; struct list kids; };
static int sum(int n, ...);
static inline int key(const node *n) { return n->key; }
int old(a, b) int a; char *b; { return a + *b; }
extern node pool[4];
node pool[4];
static node *first = &pool[1];
static int off = __builtin_offsetof(node, key);
enum { SIZE = sizeof(struct list), TWICE = SIZE * 2 };
static char raw[TWICE];
struct list tentative;
void nothing(void) { return; }
node copy(node n) { node m; m = n; return m; }
int walk(struct list *l, int mode) {
  static void *to[] = { &&one, &&two };
  register int total = 0;
  const int limit = 4;
  int grid[2][3] = { { 1, 2, 3 }, { 4 } };
  typedef int row[limit];
  node *n;
  float f = 1.5;
  goto *to[mode];
one:
  for (n = l->head; n; n = n->next) total += key(n) % 3;
  while (mode) { mode >>= 1; if (mode & 1) break; }
two:
  nothing();
  total = mode ? total : grid[1][2];
  f = f * total;
  n = total ? first : 0;
  *n = copy(pool[0]);
  n++;
  __typeof__(total) more = sum(2, total, f);
  switch (more) { case SIZE: return 1; case TWICE: return 2; case 1 ... 3: ; }
  __asm__("" : "=r"(total) : "r"(mode), "i"(SIZE));
  return total + off + raw[0] + (n - first) + !n + ~more + tentative.count;
}
static int sum(int n, ...) { __builtin_va_list ap; __builtin_va_start(ap, n); int r = __builtin_va_arg(ap, int); return r; }
