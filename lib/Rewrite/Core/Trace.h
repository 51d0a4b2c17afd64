//===- Trace.h - What --debug-only=split prints -----------------*- C++ -*-===//

#ifndef RECONFIGURE_LIB_REWRITE_CORE_TRACE_H
#define RECONFIGURE_LIB_REWRITE_CORE_TRACE_H

#include "reconfigure/Regions/Stream.h"
#include "llvm/Support/Debug.h"
#include "llvm/Support/Path.h"
#include "llvm/Support/raw_ostream.h"

namespace reconfigure::rewriting {

/// Starts a line of the trace with the place of \p At.
inline llvm::raw_ostream &traceAt(const Stream &S, TokenId At) {
  Place Where = S.place(At);
  return llvm::dbgs() << "split: " << llvm::sys::path::filename(Where.File)
                      << ':' << Where.Line << ':' << Where.Column << ": ";
}

/// LLVM_DEBUG, with the type given in place: the sources of a unity batch would
/// share one DEBUG_TYPE.
#define DEBUG_SPLIT(Statement) DEBUG_WITH_TYPE("split", Statement)
#define TRACE_SPLIT(S, At, Message)                                            \
  DEBUG_SPLIT(traceAt(S, At) << Message << '\n')

} // namespace reconfigure::rewriting

#endif
