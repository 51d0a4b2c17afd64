// An optional `if ... else` stands before a statement that declares something.
// RUN: %compare %s --gcc | FileCheck %s
int main(int count, char **words) {
#ifdef SHARED
  static
#endif
      int slots[] = {1};
#ifdef COUNT
#ifdef SHARED
  if (count > 1) { slots[0] += 3; } else
#endif
    count += ({ long first = slots[0]; first; });
#endif
  return count;
}

// CHECK: if (cfg_
// CHECK: long first{{(_[0-9]+)?}} =
