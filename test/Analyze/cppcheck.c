// REQUIRES: cppcheck
// RUN: not %reconfigure --analyze=cppcheck %s 2>&1 | FileCheck %s --implicit-check-not=warning:

struct session {
  int id;
};

int identify(struct session *session) {
  int id = 0;
#ifdef EARLY
  // CHECK: cppcheck.c:[[@LINE+2]]:8: warning: Either the condition '!session' is redundant {{.*}} [nullPointerRedundantCheck]
  // CHECK: note: when EARLY && CAREFUL;
  id = session->id;
#endif
#ifdef CAREFUL
  if (!session)
    return -1;
#endif
  return id;
}
