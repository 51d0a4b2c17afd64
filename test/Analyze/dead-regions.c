// RUN: not %reconfigure --check --constraint='!IPV6 || NET' %s 2>&1 \
// RUN:   | FileCheck %s --implicit-check-not=warning:

#ifdef NET
#define HAVE_LINK
// CHECK: dead-regions.c:[[@LINE+1]]:1: warning: this condition is true wherever it is reached [always-true]
#if defined(NET) || defined(USB)
int link_up;
#endif
// CHECK: dead-regions.c:[[@LINE+1]]:1: warning: no valid configuration compiles this region [dead-region]
#ifndef HAVE_LINK
#ifdef USB
int nested;
#endif
#endif
#endif

#ifdef IPV6
#ifdef NET
int both;
// CHECK: dead-regions.c:[[@LINE+2]]:1: warning: no valid configuration compiles this region
// CHECK: note: when IPV6;
#else
int against_the_model;
#endif
#endif

// None of these is a mistake.
#if defined(IPV6) && !defined(NET)
#error "IPV6 needs NET"
#endif
#if defined(NET) && defined(_WIN32)
int winsock;
#endif
#if 0 && defined(NET)
int later;
#endif
#ifdef USB
#define USB_DEBUG 0
#if USB_DEBUG
int trace;
#endif
#ifdef __STDC__
#define USB_PORTABLE
#endif
#ifdef USB_PORTABLE
int portable;
#else
int native;
#endif
#include "Inputs/usb.h"
#endif
#if 0
int never;
#endif
int always;

// A default for a macro that happens to be set is no fault.
#if defined(NET) && !defined(HAVE_LINK)
#define HAVE_LINK
#endif
