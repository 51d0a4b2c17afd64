/* Fills, indexes, joins and updates tables in memory. */
#include "sqlite3.h"
#include <stdio.h>

static int show(void *unused, int count, char **values, char **names) {
  (void)unused, (void)names;
  for (int i = 0; i < count; i++)
    puts(values[i] ? values[i] : "null");
  return 0;
}

int main(void) {
  sqlite3 *db;
  sqlite3_open(":memory:", &db);
  int status = sqlite3_exec(
      db,
      "create table t(id integer primary key, a, b);"
      "with recursive n(i) as (select 1 union all select i + 1 from n where i < 150000)"
      "  insert into t select i, i * 7919 % 10007, hex(i * 31) from n;"
      "create index by_a on t(a);"
      "select count(*), sum(length(u.b)) from t, t u where t.a = u.a and t.id % 5 = 0;"
      "update t set b = b || a where id % 3 = 0;"
      "select max(c) from (select count(*) c from t group by substr(b, 1, 8));",
      show, 0, 0);
  for (int i = 0; i < 20000 && !status; i++)
    status = sqlite3_exec(db, "select b from t where id = 77 and a > 5", 0, 0, 0);
  sqlite3_close(db);
  return status;
}
