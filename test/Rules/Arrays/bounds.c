// An overflow is still one where the array is short, and only there.
// RUN: %compare %s --gcc | FileCheck %s
// @features SIZE=2..5
// @flags -fsanitize=address
static char global[SIZE];
int main(int count, char **words) {
  char local[SIZE + 1];
  global[count + 1] = 1;
  local[count + 3] = 2;
  return global[count + 1] + local[count + 3];
}

// CHECK-DAG: global_{{[0-9]}}[2]
// CHECK-DAG: global_{{[0-9]}}[3]
// CHECK-DAG: global_{{[0-9]}}[4]
// CHECK-DAG: global_{{[0-9]}}[5]
