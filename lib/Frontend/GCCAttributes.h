//===- GCCAttributes.h - Attributes that GCC allows more of -----*- C++ -*-===//
//
//     __attribute__((naked)) void reset(void) { start(); }
//     __attribute__((malloc(free))) void *make(void);
//
// Clang rejects both. None of these attributes changes a type, so they get
// other names on their way from the preprocessor to the parser.
//
//     extern int __seg_gs counter;
//
// To GCC for x86 this is a keyword. Clang's macro of that name would put an
// attribute into the output that GCC ignores. So it is a keyword here too, and
// the parser takes it for one of OpenCL's address spaces.
//
//===----------------------------------------------------------------------===//

#ifndef RECONFIGURE_LIB_FRONTEND_GCCATTRIBUTES_H
#define RECONFIGURE_LIB_FRONTEND_GCCATTRIBUTES_H

namespace clang {
class CompilerInstance;
class Diagnostic;
class Preprocessor;
} // namespace clang

namespace reconfigure {

struct GCCTraits;

/// Uses the token watcher of \p PP. \p GCC is null if none has answered.
void acceptGCCAttributes(clang::Preprocessor &PP, const GCCTraits *GCC);

/// Whether \p Info is a warning about a function that Clang would not give if
/// it knew that the function is naked.
bool overlooksNaked(const clang::Diagnostic &Info,
                    clang::CompilerInstance &Clang);

} // namespace reconfigure

#endif
