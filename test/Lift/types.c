// Errors of type: a missing member, a wrong number of arguments, a write to a constant.
// RUN: %compare %s --gcc | FileCheck %s
struct job {
  int id;
#ifdef OWNER
  int owner;
#endif
};
static int run(struct job *job
#ifdef TIMEOUT
               , int seconds
#endif
) {
  return job->id;
}
int main(void) {
#ifdef FROZEN
  const
#endif
      int tries = 0;
  struct job job = {3};
#ifdef AUDIT
  job.owner = 1;
  tries++;
#endif
  return run(&job) + tries;
}

// CHECK: no member named 'owner' in 'struct job' [compile] when !OWNER && AUDIT{{$}}
// CHECK-NEXT: cannot assign to variable 'tries'{{.*}} when FROZEN && AUDIT{{$}}
// CHECK-NEXT: too few arguments{{.*}} when TIMEOUT{{$}}
