// A region is reported only if no fixed macro, and no assumed range, decides it.
// RUN: not %reconfigure --check %s --fix=THREADS 2>&1 | FileCheck %s --implicit-check-not=warning:

#if defined(THREADS) || defined(REMOTE)
#define STATE
#endif
#ifdef STATE
#ifdef REMOTE
int server;
#endif
#endif

#ifdef _WIN32
#define POLLS
#endif
#ifdef SLOW
#define POLLS
#endif
#ifndef SLOW
#ifdef POLLS
int interval;
#endif
#endif

// -DCOLOR=0 is defined and false.
#ifdef COLOR
#if COLOR
int palette;
#endif
#endif

#if MODE == 0
int plain;
#elif MODE == 1
int fancy;
#else
int future;
#endif

#ifdef NET
#define SOCKETS
#endif
#ifdef NET
// CHECK: decided-regions.c:[[@LINE+1]]:1: warning: no valid configuration compiles this region
#ifndef SOCKETS
int never;
#endif
#endif
int version;
